// The figures of the performance metrics.
'use strict';

const ROW_HEIGHT = 19;

function addShadedCell(svg, box, procedure, view, statistic, metric) {
  const own = procedure.views[view], value = own[statistic][metric.index], shade = seen(value) ? 0.04 + 0.72 * goodness(metric, value) : 0;
  const sides = sidesOf(metric), judged = sides.length > 0 && (data.views[view].models === 1 || metric.limitOnMean === (statistic === 'mean'));
  const cell = svg.append('g').attr('class', `cell ${statistic}`).attr('data-mp', procedure.name).attr('data-metric', metric.name);
  cell.append('rect').attr('x', box.x + 1).attr('y', box.y + 1).attr('width', box.width - 2).attr('height', ROW_HEIGHT - 2)
      .attr('fill', procedure.ref ? d3.interpolateGreys(0.1 + 0.45 * shade) : d3.interpolateBlues(shade))
      .attr('stroke', judged && sides.every(side => holds(metric, side, own[judgedOn(metric, side)][metric.index])) ? '#000' : null).attr('stroke-width', 1.6);
  addText(cell, metric.format(value) + (seen(value) && own.lacking.includes(metric.index) ? '?' : ''), box.x + box.width / 2, box.y + 13.5)
      .attr('text-anchor', 'middle').attr('fill', shade > 0.58 && !procedure.ref ? '#fff' : INK);
  const error = own[statistic === 'mean' ? 'se' : 'worstSe'][metric.index];
  cell.append('title').text(pair(`${withName(procedure)}, ${withName(metric)}`, inFull(value)) + (seen(value) && seen(error) ? ` (${say('term.se')} ${inFull(error)})` : ''));
}

// Every metric, whichever page of them is shown.
function performanceRows(rows, view, statistics) {
  const columns = d3.cross(statistics, data.metrics), heading = ([statistic, metric]) => statistics.length > 1 ? pair(say(`term.${statistic}`), withName(metric)) : withName(metric);
  return [[say('term.procedure'), say('term.name'), say('term.passes'), ...columns.map(heading)],
          ...rows.map(({label, name, views}) => [label, name, +views[view].ok, ...columns.map(([statistic, metric]) => views[view][statistic][metric.index])])];
}

function drawShadedTable(figure, view) {
  const statistics = data.views[view].models > 1 ? ['mean', 'worst'] : ['mean'];
  const metrics = metricPage(figure, statistics.length > 1 ? 6 : 12), by = figure.option('sort', null);
  const key = procedure => { const value = procedure.views[view][by.statistic][by.metric]; return seen(value) ? by.sign * value : -Infinity; };
  const rows = by ? listed.slice().sort((a, b) => d3.descending(key(a), key(b))) : listed;
  const left = Math.min(280, 40 + 6.6 * d3.max(rows, procedure => procedure.label.length)), gap = 14;
  const width = Math.min(110, (WIDTH - left - gap) / (statistics.length * metrics.length));
  const headings = metrics.map(metric => wrapped(metric.label, Math.floor(width / 5.7), 6)), top = 26 + 12 * d3.max(headings, lines => lines.length);
  const svg = figure.svg(top + rows.length * ROW_HEIGHT + 4);
  rows.forEach((procedure, r) => {
    const y = top + r * ROW_HEIGHT + 13.5, passes = procedure.views[view].ok && !procedure.ref;
    addText(svg, procedure.label, left - 22, y, 44).attr('class', 'row').attr('text-anchor', 'end').attr('fill', procedure.ref ? GREY : INK)
        .attr('font-size', procedure.label.length > 36 ? 10.5 : null).attr('font-style', procedure.ref ? 'italic' : null).attr('font-weight', passes ? 'bold' : null);
    if (passes) addText(svg, '✓', left - 16, y);
  });
  statistics.forEach((statistic, s) => metrics.forEach((metric, c) => {
    const x = left + s * (metrics.length * width + gap) + c * width, active = by && by.metric === metric.index && by.statistic === statistic;
    if (c === 0) addText(svg, statistics.length === 1 ? data.views[view].label : say(`term.${statistic}`), x, 13).attr('font-weight', 'bold');
    const sorter = svg.append('g').attr('class', 'sorter').attr('cursor', 'pointer').attr('font-size', 10).attr('text-anchor', 'middle').attr('text-decoration', active ? 'underline' : null)
        .on('click', () => figure.set('sort', {metric: metric.index, statistic, sign: active ? -by.sign : metric.higher ? 1 : -1}));
    sorter.append('title').text(sentences(withName(metric), metric.description));
    headings[c].forEach((line, l) => addText(sorter, line, x + width / 2, top + 7 - 12 * (headings[c].length - l)));
    rows.forEach((procedure, r) => addShadedCell(svg, {x, y: top + r * ROW_HEIGHT, width}, procedure, view, statistic, metric));
  }));
  addCsvButton(figure.heading, figure.id, () => performanceRows(rows, view, statistics));
  figure.caption(say('performance.table_caption'), rows.some(procedure => procedure.views[view].lacking.length) && say('decision.table_lacking'),
                 listed.length < data.procedureCount && say('performance.best_of', {n: listed.length, all: count(data.procedureCount)}));
}

// One of a row of panels, of which the first has the rows' labels in the grid's inset.
function addRowsPanel(grid, i, inset, axes) {
  const box = grid.box(i), first = i % grid.columns === 0;
  return addPanel(grid.svg, first ? {...box, x: 0, width: box.width + inset} : box, {...axes, left: first ? inset + 20 : 20});
}

function drawRanges(figure) {
  if (data.views[state.view].models < 2) return false;
  const metrics = metricPage(figure, 6), rows = listed.filter((procedure, i) => i < 20 || state.chosen.includes(procedure));
  const inset = 220, grid = addGrid(figure, metrics.length, {columns: 3, height: 60 + 16 * rows.length, inset});
  metrics.forEach((metric, i) => {
    const ends = procedure => [inView(procedure).worst[metric.index], inView(procedure).best[metric.index]];
    const panel = addRowsPanel(grid, i, inset, {x: span(d3.merge(rows.map(ends))), xLabel: metric.axis, rows: rows.map(procedure => procedure.label)});
    addLimits(panel, 'x', metric);
    rows.forEach((procedure, r) => {
      addLine(panel, ends(procedure), [r, r], colourOf(procedure), 1.6);
      addDots(panel, [[inView(procedure).mean[metric.index], r]], colourOf(procedure), 3.6);
    });
  });
  figure.caption(say('performance.ranges_caption'), rows.length < data.procedureCount && say('performance.ranges_best'));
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
    const x = panel.x(point[0]), y = panel.y(point[1]), width = 5.9 * Math.min(point[2].label.length, 40) + 6;
    const place = d3.cross([-6, -19, 7, -32, 20], [8, -8 - width]).map(([dy, dx]) => [x + dx, y + dy, width, 12])
        .find(box => box[0] > 2 && box[0] + width < panel.width && box[1] > 0 && box[1] + 12 < panel.height && !taken.some(other => clash(box, other)));
    if (!place) continue;
    taken.push(place);
    const right = place[0] > x;
    if (Math.abs(place[1] + 6 - y) > 14) panel.plot.append('line').attr('x1', x).attr('y1', y).attr('x2', x + (right ? 7 : -7)).attr('y2', place[1] + 6).attr('stroke', GREY).attr('stroke-width', 0.6);
    addText(panel.plot, point[2].label, right ? place[0] : place[0] + width, place[1] + 10, 40).attr('font-size', 11).attr('text-anchor', right ? null : 'end')
        .attr('stroke', '#fff').attr('stroke-width', 2.5).attr('paint-order', 'stroke').attr('fill', state.chosen.includes(point[2]) ? colourOf(point[2]) : INK);
  }
}

function drawTradeOff(figure) {
  if (data.metrics.length < 2) return false;
  const names = data.metrics.map(metric => metric.label), [aim, other] = mainTradeOff();
  const xMetric = data.metrics[figure.choose(say('term.across'), names, aim.index)], yMetric = data.metrics[figure.choose(say('term.up'), names, other.index)];
  const own = procedure => state.view === 0 ? procedure : inView(procedure);
  const points = (state.view === 0 ? data.procedures : listed).map(p => [own(p).mean[xMetric.index], own(p).mean[yMetric.index], p]).filter(point => seen(point[0]) && seen(point[1]));
  const groups = [[say('term.fails'), '#c4cad3', p => !p.ref && !own(p).ok], [say('term.passes'), '#56b4e9', p => !p.ref && own(p).ok], [say('term.comparison'), '#444', p => p.ref]];
  const few = points.length <= 60, legend = groups.filter(group => points.some(point => group[2](point[2]))).map(([name, colour]) => ({name, colour}));
  const grid = addGrid(figure, 1, {height: 470, legend: few ? legend : [...legend, ...chosenLegend()]});
  const panel = addPanel(grid.svg, {...grid.box(0), width: grid.whole}, {x: span(points.map(p => p[0]), {pad: 0.08}), y: span(points.map(p => p[1]), {pad: 0.08}), xLabel: xMetric.axis, yLabel: yMetric.axis});
  addLimits(panel, 'x', xMetric);
  addLimits(panel, 'y', yMetric);
  for (const [, colour, belongs] of groups) {
    const group = points.filter(point => belongs(point[2]));
    if (points.length <= 400) addDots(panel, group, colour, 4.5).append('title').text(point => withName(point[2]));
    // Thousands of points are one path, which keeps the page quick.
    else panel.plot.append('path').attr('d', Array.from(new Set(group.map(p => `M${panel.x(p[0]).toFixed()} ${panel.y(p[1]).toFixed()}h0`))).join('')).attr('stroke', colour).attr('stroke-width', 3.5).attr('stroke-linecap', 'round');
  }
  const edge = frontier(points.filter(point => !point[2].ref), xMetric, yMetric), picked = points.filter(point => state.chosen.includes(point[2]));
  addLine(panel, edge.map(p => p[0]), edge.map(p => p[1]), INK, 1).attr('class', 'frontier');
  addDots(panel, picked, point => colourOf(point[2]), 5.5).attr('stroke', '#fff');
  if (few) addLabels(panel, Array.from(new Set([...picked, ...edge, ...narrowScreen.matches ? [] : points])));
  figure.caption(say('performance.trade_off_caption'));
}

function drawRadar(figure) {
  if (data.metrics.length < 3) return false;
  const page = metricPage(figure, 10), metrics = page.length < 3 ? data.metrics.slice(-3) : page;
  const grid = addGrid(figure, 1, {height: 370, legend: chosenLegend()}), radius = narrowScreen.matches ? 90 : 140;
  const g = grid.svg.append('g').attr('class', 'marks').attr('transform', `translate(${grid.whole / 2},${grid.box(0).y + 185})`);
  const at = (i, share) => d3.pointRadial(2 * Math.PI * i / metrics.length, radius * share);
  const polygon = shares => g.append('polygon').attr('points', shares.map((share, i) => at(i, share)).join(' ')).attr('fill', 'none');
  [0.25, 0.5, 0.75, 1].forEach(share => polygon(metrics.map(() => share)).attr('stroke', '#d5dae1'));
  metrics.forEach((metric, i) => {
    const [x, y] = at(i, 1.09), end = metric.isShare && metric.high > 0.3 ? +metric.higher : metric.higher ? metric.high : metric.low;
    g.append('line').attr('x2', at(i, 1)[0]).attr('y2', at(i, 1)[1]).attr('stroke', '#d5dae1');
    const lines = wrapped(`${metric.label} (${metric.format(end)})`, narrowScreen.matches ? 16 : 50, 4), rise = Math.abs(x) > 1 ? (lines.length - 1) / 2 : y < 0 ? lines.length - 1 : -0.5;
    lines.forEach((line, l) => addText(g, line, x, y + 4 + 13 * (l - rise)).attr('font-size', 11).attr('text-anchor', Math.abs(x) < 1 ? 'middle' : x > 0 ? 'start' : 'end'));
  });
  for (const procedure of state.chosen) {
    polygon(metrics.map(metric => seen(inView(procedure).mean[metric.index]) ? goodness(metric, inView(procedure).mean[metric.index]) : 0))
        .attr('stroke', colourOf(procedure)).attr('stroke-width', 2).attr('stroke-linejoin', 'round').attr('stroke-dasharray', procedure.ref ? '5 3' : null);
  }
  figure.caption(say('performance.radar_caption'));
}

function drawRobustness(figure) {
  const tests = d3.range(1, data.views.length).filter(v => data.views[v].kind === 'robustness');
  if (!tests.length) return false;
  drawShadedTable(figure, tests[figure.choose(say('performance.test'), tests.map(v => data.views[v].label))]);
}

addFigure('#performance', 'table', say('performance.table'), figure => drawShadedTable(figure, state.view));
addFigure('#performance', 'ranges', say('performance.ranges'), drawRanges);
addFigure('#performance', 'trade-off', say('performance.trade_off'), drawTradeOff);
addFigure('#performance', 'radar', say('performance.radar'), drawRadar);
addFigure('#performance', 'robustness', say('performance.robustness'), drawRobustness);
