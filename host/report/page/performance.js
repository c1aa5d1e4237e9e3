// The decision, and the figures of the performance metrics.
'use strict';

const candidates = data.procedures.filter(procedure => !procedure.ref);
const inWords = items => items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items[items.length - 1]}`;
const limitsOf = metric => [['>', metric.above], ['<', metric.below]].filter(limit => seen(limit[1])).map(limit => `${metric.name} ${limit[0]} ${limit[1]}`);
const scopeOf = metric => data.views[0].models === 1 ? '' : metric.limitOnMean ? ' on the weighted mean' : ' in every reference model';
const limitsText = () => d3.nest().key(scopeOf).entries(data.metrics.filter(metric => metric.limited)).map(({key, values}) => inWords(d3.merge(values.map(limitsOf))) + key).join(', and ');
const bestOn = (procedures, metric) => procedures.filter(p => seen(p.mean[metric.index]) && !p.lacking.includes(metric.index)).reduce((a, b) => !a || (metric.higher ? 1 : -1) * (b.mean[metric.index] - a.mean[metric.index]) > 0 ? b : a, null);
const contenders = candidates.some(procedure => procedure.ok) ? candidates.filter(procedure => procedure.ok) : candidates;

// The ranking metric, and the one on which its best procedure gives up the most.
function mainTradeOff() {
  const aim = data.metrics[data.rankedOn], pool = contenders.length > 1 ? contenders : data.procedures, leader = bestOn(pool, aim);
  const loss = metric => {
    const best = bestOn(pool, metric);
    return metric === aim || !best || !leader ? -1 : Math.abs(best.mean[metric.index] - leader.mean[metric.index]) / (metric.isShare ? 1 : Math.max(Math.abs(metric.high), 1e-9));
  };
  return [aim, data.metrics.reduce((a, b) => loss(b) > loss(a) ? b : a)];
}

function writeDecision() {
  const section = d3.select('#decision'), limits = limitsText(), passing = data.satisfactoryCount, all = plural(data.candidateCount, 'candidate procedure');
  section.append('p').attr('class', 'verdict').attr('id', 'verdict').text(
      !limits ? `The study sets no limits, so its ${all} can only be compared with one another.` :
      passing ? `${count(passing)} of ${all} ${passing === 1 ? 'is' : 'are'} satisfactory: ${limits}.` : `None of the ${all} is satisfactory. None has ${limits}.`);
  const [aim, other] = mainTradeOff(), first = bestOn(contenders, aim), second = bestOn(contenders, other), list = section.append('ul');
  const value = (procedure, metric) => metric.format(procedure.mean[metric.index]);
  const among = passing && limits ? 'Of the satisfactory procedures' : 'Of the candidates';
  if (first && second && first !== second && value(first, other) !== value(second, other)) {
    list.append('li').text(`${among}, ${first.name} does best on ${aim.name} (${value(first, aim)}) and ${second.name} on ${other.name} (${value(second, other)}).`);
    list.append('li').text(`The trade: choosing ${second.name} moves ${other.name} from ${value(first, other)} to ${value(second, other)}, and ${aim.name} from ${value(first, aim)} to ${value(second, aim)}.`);
  } else if (first) {
    list.append('li').text(`${among}, ${first.name} does best on ${aim.name} (${value(first, aim)}), and gives up nothing of note on the other metrics.`);
  }
  const shown = contenders.filter(procedure => procedure.views);
  data.views.forEach((view, v) => {
    if (view.kind !== 'robustness' || v === 0 || !passing || !limits) return;
    const robust = shown.filter(procedure => procedure.views[v].ok);
    list.append('li').text(`Under the robustness test ${view.name}, ${robust.length || 'none'} of ${shown.length < passing ? 'the best ' : 'those '}${shown.length} still meet${robust.length <= 1 ? 's' : ''} the limits` +
                           (robust.length && robust.length <= 4 && robust.length < shown.length ? `: ${robust.map(p => p.name).join(', ')}.` : '.'));
  });
  section.append('div').attr('id', 'notes').selectAll('p').data([...data.notes, ...data.studyNotes]).join('p').attr('class', 'note').text(note => `Note: ${note}`);
  const metrics = Array.from(new Set([aim, other, ...data.metrics.filter(metric => metric.limited), ...data.metrics])).slice(0, 7);
  if (!contenders.length) return;
  addTable(section, ['Procedure', ...metrics.map(metric => metric.name)], contenders.slice(0, 12).map(procedure => [procedure.name, ...metrics.map(metric => procedure.mean[metric.index])]),
           (cell, c) => metrics[c - 1].format(cell));
  section.append('p').attr('class', 'note').text(`${data.views[0].name}, weighted. ${contenders.length > 12 ? `The best 12 of ${count(contenders.length)} on ${aim.name}. ` : ''}Click a heading to sort.`);
}

// Wide studies show their metrics a page at a time.
function metricPage(figure, size) {
  const pages = d3.range(0, data.metrics.length, size).map(first => data.metrics.slice(first, first + size));
  return pages[figure.choose('Metrics', pages.map(page => `${page[0].name} to ${page[page.length - 1].name}`))];
}

function drawShadedTable(figure, view) {
  const statistics = data.views[view].models > 1 ? ['mean', 'worst'] : ['mean'];
  const metrics = metricPage(figure, statistics.length > 1 ? 6 : 12), by = figure.option('sort', null);
  const key = procedure => { const value = procedure.views[view][by.statistic][by.metric]; return seen(value) ? by.sign * value : -Infinity; };
  const rows = by ? listed.slice().sort((a, b) => d3.descending(key(a), key(b))) : listed;
  const left = Math.min(300, 46 + 7 * d3.max(rows, procedure => procedure.name.length)), rowHeight = 19, gap = 18;
  const width = Math.min(96, (WIDTH - left - 60) / (statistics.length * metrics.length)), longest = d3.max(metrics, metric => metric.name.length);
  const slanted = longest * 7 + 12 > width, top = slanted ? 36 + 3.8 * Math.min(longest, 22) : 44;
  const svg = figure.svg(top + rows.length * rowHeight + 4);
  rows.forEach((procedure, r) => {
    const y = top + r * rowHeight + 13.5;
    addText(svg, procedure.name, left - 26, y, 39).attr('class', 'row').attr('text-anchor', 'end').attr('fill', procedure.ref ? GREY : INK)
        .attr('font-style', procedure.ref ? 'italic' : null).attr('font-weight', procedure.views[view].ok && !procedure.ref ? 'bold' : null);
    if (procedure.views[view].ok && !procedure.ref) addText(svg, '✓', left - 18, y);
  });
  statistics.forEach((statistic, s) => metrics.forEach((metric, c) => {
    const x = left + s * (metrics.length * width + gap) + c * width, active = by && by.metric === metric.index && by.statistic === statistic;
    if (c === 0) addText(svg, statistics.length === 1 ? data.views[view].name : s ? 'Worst case' : 'Weighted mean', x, 13).attr('font-weight', 'bold');
    addText(svg, metric.name, 0, 0, 22).attr('class', 'sorter').attr('cursor', 'pointer').attr('text-decoration', active ? 'underline' : null).attr('text-anchor', slanted ? null : 'middle')
        .attr('transform', slanted ? `translate(${x + 10},${top - 5}) rotate(-30)` : `translate(${x + width / 2},${top - 7})`)
        .on('click', () => figure.set('sort', {metric: metric.index, statistic, sign: active ? -by.sign : metric.higher ? 1 : -1}));
    const judged = metric.limited && (statistics.length === 1 || metric.limitOnMean === (statistic === 'mean'));
    rows.forEach((procedure, r) => {
      const value = procedure.views[view][statistic][metric.index], shade = seen(value) ? 0.04 + 0.72 * goodness(metric, value) : 0, y = top + r * rowHeight;
      const cell = svg.append('g').attr('class', `cell ${statistic}`).attr('data-mp', procedure.name).attr('data-metric', metric.name);
      cell.append('rect').attr('x', x + 1).attr('y', y + 1).attr('width', width - 2).attr('height', rowHeight - 2).attr('fill', (procedure.ref ? d3.interpolateGreys(0.1 + 0.45 * shade) : d3.interpolateBlues(shade)))
          .attr('stroke', judged && metric.passes(value) ? '#000' : null).attr('stroke-width', 1.6);
      addText(cell, metric.format(value), x + width / 2, y + 13.5).attr('text-anchor', 'middle').attr('fill', shade > 0.58 && !procedure.ref ? '#fff' : INK);
      cell.append('title').text(`${procedure.name}, ${metric.name}: ${value}` + (s === 0 && seen(procedure.views[view].se[metric.index]) ? ` (standard error ${procedure.views[view].se[metric.index]})` : ''));
    });
  }));
  figure.caption('Darker is better. An outline marks a value that meets its limit, a tick a satisfactory procedure, and grey a reference for comparison. Click a metric to sort by it.' +
                 (listed.length < data.procedureCount ? ` These are the best ${listed.length} of ${count(data.procedureCount)} procedures.` : ''));
}

function drawRanges(figure) {
  if (data.views[state.view].models < 2) return false;
  const metrics = metricPage(figure, 6), rows = listed.filter((procedure, i) => i < 20 || state.chosen.includes(procedure));
  const grid = addGrid(figure, metrics.length, {columns: 3, height: 60 + 16 * rows.length, inset: 150});
  metrics.forEach((metric, i) => {
    const box = grid.box(i), first = i % grid.columns === 0, m = metric.index;
    const panel = addPanel(grid.svg, first ? {...box, x: 0, width: box.width + 150} : box, {x: span(d3.merge(rows.map(p => [inView(p).low[m], inView(p).high[m]]))), xLabel: metric.label, rows: rows.map(p => p.name), left: first ? 170 : 20});
    addLimits(panel, 'x', metric);
    rows.forEach((procedure, r) => {
      addLine(panel, [inView(procedure).low[m], inView(procedure).high[m]], [r, r], colourOf(procedure), 1.6);
      addDots(panel, [[inView(procedure).mean[m], r]], colourOf(procedure), 3.6);
    });
  });
  figure.caption('Dots are the weighted means, and lines run from the lowest operating model to the highest. Dashes mark a limit.' +
                 (rows.length < data.procedureCount ? ' These are the best 20 procedures, and any that are chosen.' : ''));
}

// The points that no other beats on both metrics, in order along x.
function frontier(points, xMetric, yMetric) {
  const [xSign, ySign] = [xMetric, yMetric].map(metric => metric.higher ? 1 : -1);
  let best = -Infinity;
  return points.slice().sort((a, b) => xSign * (b[0] - a[0]) || ySign * (b[1] - a[1])).filter(point => ySign * point[1] > best && (best = ySign * point[1], true));
}

// Each label takes the first place near its point that is inside the panel and free.
function addLabels(panel, points) {
  const taken = points.map(point => [panel.x(point[0]) - 5, panel.y(point[1]) - 5, 10, 10]);
  const clash = (a, b) => a[0] < b[0] + b[2] && b[0] < a[0] + a[2] && a[1] < b[1] + b[3] && b[1] < a[1] + a[3];
  for (const point of points) {
    const x = panel.x(point[0]), y = panel.y(point[1]), width = 6.9 * Math.min(point[2].name.length, 34);
    const place = d3.cross([-6, -19, 7, -32, 20], [8, -8 - width]).map(([dy, dx]) => [x + dx, y + dy, width, 12])
        .find(box => box[0] > 2 && box[0] + width < panel.width && box[1] > 0 && box[1] + 12 < panel.height && !taken.some(other => clash(box, other)));
    if (!place) continue;
    taken.push(place);
    const right = place[0] > x;
    if (Math.abs(place[1] + 6 - y) > 14) panel.plot.append('line').attr('x1', x).attr('y1', y).attr('x2', x + (right ? 7 : -7)).attr('y2', place[1] + 6).attr('stroke', GREY).attr('stroke-width', 0.6);
    addText(panel.plot, point[2].name, right ? place[0] : place[0] + width, place[1] + 10, 34).attr('font-size', 11).attr('text-anchor', right ? null : 'end')
        .attr('stroke', '#fff').attr('stroke-width', 2.5).attr('paint-order', 'stroke').attr('fill', state.chosen.includes(point[2]) ? colourOf(point[2]) : INK);
  }
}

function drawTradeOff(figure) {
  if (data.metrics.length < 2) return false;
  const names = data.metrics.map(metric => metric.name), [aim, other] = mainTradeOff();
  const xMetric = data.metrics[figure.choose('Across', names, aim.index)], yMetric = data.metrics[figure.choose('Up', names, other.index)];
  const own = procedure => state.view === 0 ? procedure : inView(procedure);
  const points = (state.view === 0 ? data.procedures : listed).map(p => [own(p).mean[xMetric.index], own(p).mean[yMetric.index], p]).filter(point => seen(point[0]) && seen(point[1]));
  const groups = [['Not satisfactory', '#c4cad3', p => !p.ref && !own(p).ok], ['Satisfactory', '#56b4e9', p => !p.ref && own(p).ok], ['Reference', '#444', p => p.ref]];
  const few = points.length <= 60, legend = groups.filter(group => points.some(point => group[2](point[2]))).map(([name, colour]) => ({name, colour}));
  const grid = addGrid(figure, 1, {height: 470, legend: few ? legend : [...legend, ...chosenLegend()]});
  const panel = addPanel(grid.svg, {...grid.box(0), width: WIDTH}, {x: span(points.map(p => p[0]), {pad: 0.08}), y: span(points.map(p => p[1]), {pad: 0.08}), xLabel: xMetric.label, yLabel: yMetric.label});
  addLimits(panel, 'x', xMetric);
  addLimits(panel, 'y', yMetric);
  for (const [, colour, belongs] of groups) {
    const group = points.filter(point => belongs(point[2]));
    if (points.length <= 400) addDots(panel, group, colour, 4.5).append('title').text(point => point[2].name);
    // Thousands of points are one path, which keeps the page quick.
    else panel.plot.append('path').attr('d', Array.from(new Set(group.map(p => `M${panel.x(p[0]).toFixed()} ${panel.y(p[1]).toFixed()}h0`))).join('')).attr('stroke', colour).attr('stroke-width', 3.5).attr('stroke-linecap', 'round');
  }
  const edge = frontier(points.filter(point => !point[2].ref), xMetric, yMetric), picked = points.filter(point => state.chosen.includes(point[2]));
  addLine(panel, edge.map(p => p[0]), edge.map(p => p[1]), INK, 1).attr('class', 'frontier');
  addDots(panel, picked, point => colourOf(point[2]), 5.5).attr('stroke', '#fff');
  if (few) addLabels(panel, Array.from(new Set([...picked, ...edge, ...points])));
  figure.caption('The line is the efficient frontier: no candidate does better on both metrics than those on it. Dashes mark a limit.');
}

function drawRadar(figure) {
  if (data.metrics.length < 3) return false;
  const page = metricPage(figure, 10), metrics = page.length < 3 ? data.metrics.slice(-3) : page;
  const grid = addGrid(figure, 1, {height: 370, legend: chosenLegend()}), radius = 150;
  const g = grid.svg.append('g').attr('class', 'marks').attr('transform', `translate(${WIDTH / 2},${grid.box(0).y + 185})`);
  const at = (i, share) => d3.pointRadial(2 * Math.PI * i / metrics.length, radius * share);
  const polygon = shares => g.append('polygon').attr('points', shares.map((share, i) => at(i, share)).join(' ')).attr('fill', 'none');
  [0.25, 0.5, 0.75, 1].forEach(share => polygon(metrics.map(() => share)).attr('stroke', '#d5dae1'));
  metrics.forEach((metric, i) => {
    const [x, y] = at(i, 1.09), end = metric.isShare && metric.high > 0.3 ? +metric.higher : metric.higher ? metric.high : metric.low;
    g.append('line').attr('x2', at(i, 1)[0]).attr('y2', at(i, 1)[1]).attr('stroke', '#d5dae1');
    addText(g, `${metric.name} (${metric.format(end)})`, x, y + 4, 44).attr('text-anchor', Math.abs(x) < 1 ? 'middle' : x > 0 ? 'start' : 'end');
  });
  for (const procedure of state.chosen) {
    polygon(metrics.map(metric => seen(inView(procedure).mean[metric.index]) ? goodness(metric, inView(procedure).mean[metric.index]) : 0))
        .attr('stroke', colourOf(procedure)).attr('stroke-width', 2).attr('stroke-linejoin', 'round').attr('stroke-dasharray', procedure.ref ? '5 3' : null);
  }
  figure.caption('Outward is better, and each label gives the value at the rim. A probability runs from 0 to 1; any other metric runs from the worst value among the procedures to the best.');
}

function drawRobustness(figure) {
  const tests = d3.range(1, data.views.length).filter(v => data.views[v].kind === 'robustness');
  if (!tests.length) return false;
  drawShadedTable(figure, tests[figure.choose('Test', tests.map(v => data.views[v].name))]);
}

addFigure('#performance', 'table', 'Performance table', figure => drawShadedTable(figure, state.view));
addFigure('#performance', 'ranges', 'Range across the operating models', drawRanges);
addFigure('#performance', 'trade-off', 'Trade-offs', drawTradeOff);
addFigure('#performance', 'radar', 'All the metrics at once', drawRadar);
addFigure('#performance', 'robustness', 'Robustness tests, each on its own', drawRobustness);
addFigure('#performance', 'definitions', 'What the metrics mean', figure => addTable(figure.drawing, ['Metric', 'For each replicate', 'Summary', 'Better'],
    data.metrics.map(metric => [metric.name, metric.formula, metric.summary, metric.higher ? 'higher' : 'lower'])));
