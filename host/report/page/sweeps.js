// The figures of grids and factors, and the shape of each rule.
'use strict';

data.families.forEach(family => { family.members = []; });
data.procedures.forEach(procedure => data.families[procedure.family].members.push(procedure));
const isRange = axis => axis.values.length > 1 && axis.values.every(value => typeof value === 'number');
const gridsWith = ranges => data.families.filter(family => family.members.length > 1 && family.axes.filter(isRange).length >= ranges);

// Picks a grid and the axes to draw. Its other axes are held at values that the reader chooses.
function chooseSlice(figure, labels) {
  const grids = gridsWith(labels.length), family = grids[figure.choose(say('sweeps.grid'), grids.map(one => one.label))], drawn = [];
  for (const label of labels) {
    const free = d3.range(family.axes.length).filter(a => isRange(family.axes[a]) && !drawn.includes(a));
    drawn.push(free[figure.choose(label, free.map(a => family.axes[a].name))]);
  }
  const held = family.axes.map((axis, a) => drawn.includes(a) ? -1 : figure.choose(axis.name, axis.values.map(value => typeof value === 'number' ? inFull(value) : value), family.members[0].at[a]));
  return {family, drawn, members: family.members.filter(procedure => held.every((choice, a) => choice < 0 || procedure.at[a] === choice))};
}

function drawTuningCurves(figure) {
  if (!gridsWith(1).length) return false;
  const {family, drawn: [a], members} = chooseSlice(figure, [say('sweeps.parameter')]), metrics = metricPage(figure, 6), several = data.views[0].models > 1;
  const valueOf = procedure => family.axes[a].values[procedure.at[a]], line = members.sort((p, q) => valueOf(p) - valueOf(q)), xs = line.map(valueOf);
  const grid = addGrid(figure, metrics.length, {legend: [{name: say('term.mean'), colour: PALETTE[0]}, ...(several ? [{name: say('term.worst'), colour: PALETTE[1]}] : []), {name: say('term.passes'), colour: '#cdeee4'}]});
  metrics.forEach((metric, i) => {
    const [means, worsts] = ['mean', 'worst'].map(statistic => line.map(procedure => procedure[statistic][metric.index]));
    const panel = addPanel(grid.svg, grid.box(i), {x: span(xs, {pad: 0.02}), y: span([...means, ...worsts], {least: 0.004}), xLabel: pair(family.label, family.axes[a].name), title: metric.axis});
    const edge = k => k <= 0 ? 0 : k >= xs.length ? panel.width : panel.x((xs[k - 1] + xs[k]) / 2);
    panel.plot.append('path').attr('fill', '#cdeee4').attr('d', line.map((procedure, k) => procedure.ok ? `M${edge(k)} 0H${edge(k + 1)}V${panel.height}H${edge(k)}Z` : '').join(''));
    addLimits(panel, 'y', metric);
    if (several) addLine(panel, xs, worsts, PALETTE[1], 1.3).attr('stroke-dasharray', '5 3');
    addLine(panel, xs, means, PALETTE[0]);
    if (xs.length < 15) addDots(panel, d3.zip(xs, means), PALETTE[0], 3);
  });
  figure.caption(say('sweeps.curves_caption', {view: data.views[0].label}));
}

function drawHeatMap(figure) {
  if (!gridsWith(2).length) return false;
  const {family, drawn, members} = chooseSlice(figure, [say('term.across'), say('term.up')]), metric = data.metrics[figure.choose(say('term.metric'), data.metrics.map(one => one.label), data.rankedOn)];
  const sorted = drawn.map(a => family.axes[a].values.slice().sort(d3.ascending));
  const edges = sorted.map(v => [1.5 * v[0] - 0.5 * v[1], ...d3.pairs(v, (a, b) => (a + b) / 2), 1.5 * v[v.length - 1] - 0.5 * v[v.length - 2]]);
  const svg = figure.svg(470), [xAxis, yAxis] = drawn.map(a => family.axes[a]);
  const panel = addPanel(svg, {x: 0, y: 0, width: 860, height: 470}, {x: d3.extent(edges[0]), y: d3.extent(edges[1]), xLabel: pair(family.label, xAxis.name), yLabel: pair(family.label, yAxis.name)});
  const shades = d3.quantize(d3.interpolateViridis, 32), colour = d3.scaleQuantize(span(members.map(procedure => procedure.mean[metric.index]), {pad: 0}), shades);
  const [xs, ys] = [edges[0].map(panel.x), edges[1].map(panel.y)].map(pixels => pixels.map(pixel => +pixel.toFixed(1)));
  const cellOf = procedure => drawn.map((a, k) => d3.bisectLeft(sorted[k], family.axes[a].values[procedure.at[a]]));
  // One path for each shade, however many cells there are.
  for (const {key, values} of d3.nest().key(procedure => colour(procedure.mean[metric.index])).entries(members.filter(procedure => seen(procedure.mean[metric.index])))) {
    panel.plot.append('path').attr('fill', key).attr('shape-rendering', 'crispEdges').attr('d', values.map(cellOf).map(([i, j]) => `M${xs[i]} ${ys[j]}H${xs[i + 1]}V${ys[j + 1]}H${xs[i]}Z`).join(''));
  }
  const passing = members.filter(procedure => procedure.ok).map(cellOf), inside = new Set(passing.map(String));
  const outline = passing.map(([i, j]) => [[i - 1, j, `M${xs[i]} ${ys[j]}V${ys[j + 1]}`], [i + 1, j, `M${xs[i + 1]} ${ys[j]}V${ys[j + 1]}`], [i, j - 1, `M${xs[i]} ${ys[j]}H${xs[i + 1]}`], [i, j + 1, `M${xs[i]} ${ys[j + 1]}H${xs[i + 1]}`]]
      .map(([x, y, side]) => inside.has(`${x},${y}`) ? '' : side).join('')).join('');
  [['#fff', 3.5], ['#000', 1.3]].forEach(([stroke, width]) => panel.plot.append('path').attr('d', outline).attr('fill', 'none').attr('stroke', stroke).attr('stroke-width', width).attr('stroke-linecap', 'square'));

  const key = svg.append('g').attr('transform', 'translate(880,10)'), scale = d3.scaleLinear(colour.domain(), [panel.height, 0]), step = panel.height / shades.length;
  shades.forEach((shade, i) => key.append('rect').attr('y', panel.height - (i + 1) * step).attr('width', 16).attr('height', step + 0.5).attr('fill', shade));
  key.append('g').attr('transform', 'translate(16,0)').call(d3.axisRight(scale).ticks(6).tickFormat(tickFormat(scale, 6))).attr('font-size', 11);
  addText(key, metric.axis, -panel.height / 2, 78).attr('transform', 'rotate(-90)').attr('text-anchor', 'middle');
  figure.caption(say('sweeps.heat_map_caption', {view: data.views[0].label}));
}

function drawFactorEffects(figure) {
  const views = d3.range(data.views.length).filter(v => ['level', 'model'].includes(data.views[v].kind));
  if (!views.length) return false;
  const metrics = metricPage(figure, 6), inset = 220;
  const grid = addGrid(figure, metrics.length, {height: 62 + views.length * Math.max(20, 4 * state.chosen.length + 8), legend: chosenLegend(), inset});
  metrics.forEach((metric, i) => {
    const valuesOf = procedure => views.map(v => procedure.views[v].mean[metric.index]);
    const panel = addRowsPanel(grid, i, inset, {x: span(d3.merge(state.chosen.map(valuesOf)), {pad: 0.08}), xLabel: metric.axis, rows: views.map(v => data.views[v].label)});
    views.forEach((v, r) => addLine(panel, panel.x.domain(), [r, r], '#e1e5ea', 1));
    addLimits(panel, 'x', metric);
    state.chosen.forEach((procedure, k) => addDots(panel, valuesOf(procedure).map((value, r) => [value, r]), colourOf(procedure), 3.4).attr('transform', `translate(0,${4 * k - 2 * (state.chosen.length - 1)})`));
  });
  figure.caption(say('sweeps.factors_caption'));
}

function drawRuleShapes(figure) {
  const {multiples, units, procedures, year} = data.shapes, ruled = state.chosen.filter(procedure => procedures[procedure.index]);
  if (!ruled.length) return false;
  const unit = figure.choose(say('term.area'), units), shapeOf = procedure => procedures[procedure.index][unit];
  const highest = which => d3.max(ruled, procedure => d3.max(shapeOf(procedure)[which])) || 0;
  const grid = addGrid(figure, ruled.length, {columns: ruled.length === 4 ? 2 : 3});
  ruled.forEach((procedure, i) => {
    const panel = addPanel(grid.svg, grid.box(i), {x: [0, 2], y: span([highest('limited'), Math.min(highest('raw'), 2 * highest('limited'))], {zero: true}),
                                                    xLabel: say('sweeps.shapes_axis'), yLabel: axisLabel('tac'), title: procedure.label, colour: colourOf(procedure)});
    addGuide(panel, 'x', 1);
    addLine(panel, multiples, shapeOf(procedure).raw, GREY, 1.2).attr('stroke-dasharray', '5 3');
    addLine(panel, multiples, shapeOf(procedure).limited, colourOf(procedure), 2.2);
  });
  figure.caption(say('sweeps.shapes_caption', {year, first: data.firstFuture}));
}

addFigure('#sweeps', 'tuning-curves', say('sweeps.curves'), drawTuningCurves);
addFigure('#sweeps', 'heat-map', say('sweeps.heat_map'), drawHeatMap);
addFigure('#sweeps', 'factors', say('sweeps.factors'), drawFactorEffects);
addFigure('#sweeps', 'rule-shapes', say('sweeps.shapes'), drawRuleShapes);
