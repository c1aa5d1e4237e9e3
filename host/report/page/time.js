// The figures through time: projections, indices, and Kobe and Majuro plots.
'use strict';

const allYears = [data.firstYear, data.lastYear];
data.time.panels.forEach((panel, index) => Object.assign(panel, {index, label: panel.axis ? axisLabel(panel.axis) : panel.owner}));
const stockPanels = data.time.panels.filter(panel => !['index', 'control', 'depletion', 'cycle'].includes(panel.kind));
const stocks = Array.from(new Set(stockPanels.map(panel => panel.owner)));
const pastOf = (panel, view) => data.time.history[panel.index][view];
const futureOf = (procedure, panel, view) => data.time.procedures[procedure.index].series[panel.index][view];
const KOBE = [[say('time.healthy'), '#009e73'], [say('time.overfished'), '#f0e442'], [say('time.overfishing'), '#e69f00'], [say('time.both'), '#b33c00']];
const MAJURO = [[say('time.neither'), '#eef1f4'], [say('time.overfishing'), '#e69f00'], [say('time.depleted', {share: percent(data.time.majuroLimit)}), '#b33c00']];
const asLegend = quadrants => quadrants.map(([name, colour]) => ({name, colour}));

function chooseStock(figure) {
  const stock = figure.choose(say('term.stock'), stocks);
  return {stock, panels: stockPanels.filter(panel => panel.owner === stocks[stock])};
}

// High enough for the 90% band, unless a collapsed stock's F would flatten everything else.
function ceiling(panel, series) {
  const highest = band => d3.max(series, one => d3.max(one.bands[band])) || 0;
  const top = panel.kind === 'fishing' ? Math.max(1.2, Math.min(highest(4), Math.max(3, 1.2 * highest(2)))) : Math.min(highest(4), 2.5 * highest(3) || Infinity);
  return span([top, panel.kind === 'status' ? 1.1 : 0], {zero: true});
}

function addTimeGuides(axes, panel) {
  addGuide(axes, 'x', data.firstFuture - 0.5);
  if (panel.kind === 'status' || panel.kind === 'fishing') addGuide(axes, 'y', 1);
}

// A projection is drawn on from the last historical value.
const joinedYears = [data.firstFuture - 1, ...futureYears];
const joined = (past, future) => [past[past.length - 1], ...future];

function drawProjections(figure) {
  const {panels} = chooseStock(figure), view = state.view;
  const grid = addGrid(figure, panels.length * state.chosen.length, {columns: panels.length, height: 195});
  panels.forEach((panel, column) => {
    const past = pastOf(panel, view), y = ceiling(panel, [past, ...state.chosen.map(procedure => futureOf(procedure, panel, view))]);
    state.chosen.forEach((procedure, row) => {
      const future = futureOf(procedure, panel, view);
      const axes = addPanel(grid.svg, grid.box(row * panels.length + column), {x: allYears, y, xLabel: say('term.year'), yLabel: panel.label, years: true, title: procedure.label, colour: colourOf(procedure)});
      addBands(axes, pastYears, past.bands, GREY);
      addBands(axes, joinedYears, future.bands.map((band, b) => joined(past.bands[b], band)), colourOf(procedure));
      future.singles.forEach((single, i) => addLine(axes, [...pastYears, ...futureYears], [...past.singles[i], ...single], INK, 0.5).attr('opacity', 0.6));
      addTimeGuides(axes, panel);
    });
  });
  figure.caption(say('time.projections_caption', {view: data.views[view].label}), data.time.replicates < data.provenance.replicates && say('time.sampled', {n: data.time.replicates}));
}

function drawAcrossModels(figure) {
  const tests = say('time.tests'), groupOf = view => view.kind === 'robustness' ? tests : view.kind === 'level' ? view.group : say('time.reference_models');
  const groups = d3.nest().key(v => groupOf(data.views[v])).entries(d3.range(1, data.views.length)).sort((a, b) => (a.key === tests) - (b.key === tests));
  if (!groups.length) return false;
  const group = groups[figure.choose(say('time.compare'), groups.map(one => one.key))], views = (group.key === tests ? [0, ...group.values] : group.values).slice(0, 12);
  const {panels} = chooseStock(figure), procedure = state.chosen[figure.choose(say('term.procedure'), state.chosen.map(one => one.label))];
  const colour = i => PALETTE[i % PALETTE.length];
  const grid = addGrid(figure, panels.length, {height: 270, legend: views.map((v, i) => ({name: i < PALETTE.length ? data.views[v].label : say('time.dashed', {name: data.views[v].label}), colour: colour(i)}))});
  panels.forEach((panel, column) => {
    const series = views.map(v => ({bands: pastOf(panel, v).bands.map((band, b) => [...band, ...futureOf(procedure, panel, v).bands[b]])}));
    const y = ceiling(panel, series.map(one => ({bands: [...one.bands.slice(0, 4), one.bands[3]]}))), years = [...pastYears, ...futureYears];
    const axes = addPanel(grid.svg, grid.box(column), {x: allYears, y, xLabel: say('term.year'), yLabel: panel.label, years: true, title: procedure.label});
    series.forEach((one, i) => addBand(axes, years, one.bands[1], one.bands[3], colour(i), 0.1));
    series.forEach((one, i) => addLine(axes, years, one.bands[2], colour(i)).attr('stroke-dasharray', i < PALETTE.length ? null : '5 3'));
    addTimeGuides(axes, panel);
  });
  figure.caption(say('time.across_caption'));
}

function drawProjectedIndex(figure) {
  const indices = data.time.panels.filter(panel => panel.kind === 'index');
  if (!indices.length) return false;
  const panel = indices[figure.choose(say('term.index'), indices.map(one => one.owner))], past = pastOf(panel, 0);
  const first = panel.observed.length ? Math.max(data.firstYear, panel.observed[0][0] - 3) : data.firstYear;
  const recent = {bands: past.bands.map(band => band.slice(first - data.firstYear))};
  const y = span([...ceiling(panel, [recent, ...state.chosen.map(procedure => futureOf(procedure, panel, 0))]), ...panel.observed.map(point => point[1])], {zero: true, pad: 0.03});
  const grid = addGrid(figure, state.chosen.length, {columns: state.chosen.length === 4 ? 2 : 3});
  state.chosen.forEach((procedure, i) => {
    const axes = addPanel(grid.svg, grid.box(i), {x: [first, data.lastYear], y, xLabel: say('term.year'), yLabel: panel.label, years: true, title: procedure.label, colour: colourOf(procedure)});
    addBands(axes, pastYears, past.bands, GREY);
    addBands(axes, futureYears, futureOf(procedure, panel, 0).bands, colourOf(procedure));
    addDots(axes, panel.observed, INK, 2.6);
    addTimeGuides(axes, panel);
  });
  figure.caption(pair(panel.owner, data.views[0].label) + '.', say(panel.observed.length ? 'time.index_observed' : 'time.index_unobserved'), say('time.index_caption'));
}

function drawControls(figure) {
  const isSet = (panel, procedure) => futureOf(procedure, panel, state.view).bands[2].some(value => value !== null);
  const controls = data.time.panels.filter(panel => panel.kind === 'control' && state.chosen.some(procedure => isSet(panel, procedure)));
  if (!controls.length) return false;
  const panel = controls[figure.choose(say('time.control'), controls.map(one => one.owner))], shown = state.chosen.filter(procedure => isSet(panel, procedure));
  const y = span([1e-9, ...ceiling(panel, shown.map(procedure => futureOf(procedure, panel, state.view)))], {zero: true, pad: 0.03});
  const grid = addGrid(figure, shown.length, {columns: shown.length === 4 ? 2 : 3});
  shown.forEach((procedure, i) => {
    const axes = addPanel(grid.svg, grid.box(i), {x: [data.firstFuture - 1, data.lastYear], y, xLabel: say('term.year'), yLabel: panel.label, years: true, title: procedure.label, colour: colourOf(procedure)});
    addBands(axes, futureYears, futureOf(procedure, panel, state.view).bands, colourOf(procedure));
  });
  figure.caption(say('time.controls_caption', {view: data.views[state.view].label}));
}

// Each step from the assessment to the catch, beside the truth.
function drawCycle(figure) {
  const all = data.time.panels.filter(panel => panel.kind === 'cycle'), units = Array.from(new Set(all.map(panel => panel.owner)));
  if (!all.length) return false;
  const unit = figure.choose(say('term.area'), units), [ssb, estimated, forecast, caught, tac, available] = all.slice(6 * unit);
  const single = figure.choose(say('time.cycle_show'), [say('time.cycle_medians'), say('time.cycle_one')]);
  const lineOf = (procedure, panel) => (future => single ? future.singles[0] || [] : future.bands[2])(futureOf(procedure, panel, state.view));
  const has = (procedure, panel) => lineOf(procedure, panel).some(seen);
  const differs = procedure => lineOf(procedure, available).some((value, y) => seen(value) && value !== lineOf(procedure, tac)[y]);
  const shown = state.chosen.filter(procedure => has(procedure, estimated) || differs(procedure));
  if (!shown.length) return false;
  const marks = [[estimated, 'estimated', '#e69f00'], [forecast, 'forecast', '#cc79a7'], [tac, 'tac', '#0072b2'], [available, 'available', '#009e73']];
  const grid = addGrid(figure, 2 * shown.length, {columns: 2, legend: [{name: say('time.cycle_true'), colour: INK}, ...marks.map(([, key, colour]) => ({name: say(`time.cycle_${key}`), colour}))]});
  [[ssb, marks.slice(0, 2), `${say('time.cycle_ssb')} (${data.unit})`], [caught, marks.slice(2), axisLabel('catch')]].forEach(([truth, own, yLabel], column) => {
    const y = span([1e-9, ...d3.merge(shown.map(procedure => [...futureOf(procedure, truth, state.view).bands[4], ...d3.merge([truth, ...own.map(mark => mark[0])].map(panel => lineOf(procedure, panel)))]))], {zero: true, pad: 0.03});
    shown.forEach((procedure, row) => {
      const axes = addPanel(grid.svg, grid.box(2 * row + column), {x: [data.firstFuture - 0.5, data.lastYear + 0.5], y, xLabel: say('term.year'), yLabel, years: true, title: procedure.label, colour: colourOf(procedure)});
      const bands = futureOf(procedure, truth, state.view).bands;
      [0, 1].forEach(band => addBand(axes, futureYears, bands[band], bands[4 - band], GREY, 0.2));
      addLine(axes, futureYears, lineOf(procedure, truth), INK);
      own.filter(([panel]) => panel !== available || differs(procedure)).forEach(([panel, , colour]) => addDots(axes, d3.zip(futureYears, lineOf(procedure, panel)).filter(point => seen(point[1])), colour, 2.6));
    });
  });
  figure.caption(say('time.cycle_caption', {view: data.views[state.view].label}));
}

// One Kobe panel for each chosen procedure. `marks` draws in it.
function drawKobePanels(figure, reach, marks) {
  const {stock, panels} = chooseStock(figure);
  if (panels[0].kind !== 'status') return false;
  const [x, y] = reach(stock, panels).map(top => [0, Math.max(2, 1.08 * top)]);
  const grid = addGrid(figure, state.chosen.length, {columns: state.chosen.length === 1 ? 1 : 4, height: 260, legend: asLegend(KOBE)});
  state.chosen.forEach((procedure, i) => {
    const box = grid.box(i), axes = addPanel(grid.svg, {...box, width: Math.min(box.width, 330)}, {x, y, xLabel: panels[0].label, yLabel: panels[1].label, title: procedure.label, colour: colourOf(procedure)});
    KOBE.forEach(([, colour], q) => {
      const [left, right] = q % 2 ? [0, 1] : [1, x[1]], [low, high] = q < 2 ? [0, 1] : [1, y[1]];
      axes.plot.append('rect').attr('x', axes.x(left)).attr('width', axes.x(right) - axes.x(left)).attr('y', axes.y(high)).attr('height', axes.y(low) - axes.y(high)).attr('fill', colour).attr('opacity', 0.4);
    });
    axes.x.clamp(true);
    axes.y.clamp(true);
    marks(axes, procedure, stock, panels);
  });
}

const kobeOf = (procedure, stock) => data.time.procedures[procedure.index].kobe[stock][state.view];

// The density contours that enclose half and nine tenths of the points.
function addContours(axes, points) {
  const cell = 3, columns = Math.ceil(axes.width / cell), rows = Math.ceil(axes.height / cell), pixels = points.map(point => [axes.x(point[0]), axes.y(point[1])]);
  const [dx, dy] = [0, 1].map(k => Math.max(3, 0.42 * d3.deviation(pixels, pixel => pixel[k]) || 0));
  const density = (x, y) => d3.sum(pixels, pixel => Math.exp(-0.5 * (((x - pixel[0]) / dx) ** 2 + ((y - pixel[1]) / dy) ** 2)));
  const atPoints = pixels.map(pixel => density(...pixel)).sort(d3.ascending);
  const field = d3.range(columns * rows).map(i => density((i % columns + 0.5) * cell, (Math.floor(i / columns) + 0.5) * cell));
  d3.contours().size([columns, rows]).thresholds([0.1, 0.5].map(share => d3.quantile(atPoints, share)))(field).forEach((contour, i) => {
    axes.plot.append('path').attr('class', 'contour').attr('d', d3.geoPath(d3.geoIdentity().scale(cell))(contour)).attr('fill', 'none').attr('stroke', INK).attr('stroke-width', i ? 1.6 : 0.8);
  });
}

function drawKobe(figure) {
  const pointsOf = (procedure, stock) => kobeOf(procedure, stock).points.filter(point => seen(point[0]) && seen(point[1]));
  const reach = stock => [0, 1].map(k => Math.min(k ? 4 : 8, d3.quantile(d3.merge(state.chosen.map(procedure => pointsOf(procedure, stock))).map(point => point[k]).sort(d3.ascending), 0.98) || 0));
  figure.caption(say('time.kobe_caption', {year: data.lastYear}));
  return drawKobePanels(figure, reach, (axes, procedure, stock) => {
    addDots(axes, pointsOf(procedure, stock), INK, 1.5).attr('opacity', 0.45);
    if (pointsOf(procedure, stock).length > 9) addContours(axes, pointsOf(procedure, stock));
  });
}

function drawKobePath(figure) {
  const median = (procedure, panel) => [...pastOf(panel, state.view).bands[2], ...futureOf(procedure, panel, state.view).bands[2]];
  const reach = (stock, panels) => [0, 1].map(k => Math.min(k ? 4 : 8, d3.max(state.chosen, procedure => d3.max([...median(procedure, panels[k]), futureOf(procedure, panels[k], state.view).bands[3][futureYears.length - 1]])) || 0));
  figure.caption(say('time.path_caption', {now: data.firstFuture - 1, last: data.lastYear}));
  return drawKobePanels(figure, reach, (axes, procedure, stock, panels) => {
    const [xs, ys] = [0, 1].map(k => median(procedure, panels[k])), now = pastYears.length - 1, end = xs.length - 1;
    const [xEnd, yEnd] = [0, 1].map(k => futureOf(procedure, panels[k], state.view).bands.map(band => band[band.length - 1]));
    addLine(axes, xs.slice(0, now + 1), ys.slice(0, now + 1), GREY, 1.1);
    addLine(axes, xs.slice(now), ys.slice(now), INK, 1.8);
    addLine(axes, [xEnd[1], xEnd[3]], [yEnd[2], yEnd[2]], INK, 0.8);
    addLine(axes, [xEnd[2], xEnd[2]], [yEnd[1], yEnd[3]], INK, 0.8);
    addDots(axes, [[xs[now], ys[now]]], '#fff', 4).attr('stroke', INK);
    addDots(axes, [[xs[end], ys[end]]], INK, 4);
  });
}

function drawQuadrantShares(figure, which, quadrants) {
  const {stock, panels} = chooseStock(figure);
  if (panels[0].kind !== 'status') return false;
  const grid = addGrid(figure, state.chosen.length, {columns: 4, height: 190, legend: asLegend(quadrants)});
  state.chosen.forEach((procedure, i) => {
    const axes = addPanel(grid.svg, grid.box(i), {x: [data.firstFuture - 0.5, data.lastYear + 0.5], y: [0, 100], xLabel: say('term.year'), yLabel: say('time.shares'), years: true, title: procedure.label, colour: colourOf(procedure)});
    const edges = d3.merge(futureYears.map(year => [year - 0.5, year + 0.5]));
    let below = edges.map(() => 0);
    kobeOf(procedure, stock)[which].forEach((shares, q) => {
      const above = below.map((level, e) => level + shares[e >> 1] / 10);
      addBand(axes, edges, below, above, quadrants[q][1], 1);
      below = above;
    });
  });
  figure.caption(say('time.overfishing_is', {view: data.views[state.view].label, fishing: panels[1].label}), which === 'kobe' && say('time.overfished_is', {status: panels[0].label}));
}

addFigure('#time', 'projections', say('time.projections'), drawProjections);
addFigure('#time', 'across-models', say('time.across'), drawAcrossModels);
addFigure('#time', 'projected-index', say('time.index'), drawProjectedIndex);
addFigure('#time', 'cycle', say('time.cycle'), drawCycle);
addFigure('#time', 'input-controls', say('time.controls'), drawControls);
addFigure('#time', 'kobe', say('time.kobe'), drawKobe);
addFigure('#time', 'kobe-path', say('time.path'), drawKobePath);
addFigure('#time', 'kobe-shares', say('time.kobe_shares'), figure => drawQuadrantShares(figure, 'kobe', KOBE));
addFigure('#time', 'majuro-shares', say('time.majuro_shares'), figure => drawQuadrantShares(figure, 'majuro', MAJURO));
