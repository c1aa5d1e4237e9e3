// The fits and the conditioned history.
'use strict';

// The panels of one kind for a conditioned model that the reader chooses: at first, one with a telling panel.
function drawFitPanels(figure, kind, {isTelling = () => true, ...options}, draw) {
  if (!data.fits.some(fit => fit[kind].length)) return false;
  const fits = data.fits.filter(fit => fit[kind].length), items = fits[figure.choose(say('term.model'), fits.map(fit => fit.label), Math.max(0, fits.findIndex(fit => fit[kind].some(isTelling))))][kind];
  const grid = addGrid(figure, items.length, options);
  items.forEach((item, i) => draw(item, axes => addPanel(grid.svg, grid.box(i), axes)));
  if (data.provenance.conditioningCount > data.fits.length) figure.drawing.append('p').attr('class', 'note').text(say('fits.first_of', {n: data.fits.length, all: count(data.provenance.conditioningCount)}));
}

const yearsOf = index => [index.observed[0][0] - 1, index.observed[index.observed.length - 1][0] + 1];
const titleOf = index => index.fitted ? index.name : say('fits.scaled_only', {name: index.name});
const addBar = (panel, x, half, height, colour) => addBand(panel, [x - half, x + half], [0, 0], [height, height], colour, 1);

function drawIndexFits(figure) {
  figure.caption(say('fits.indices_caption'));
  return drawFitPanels(figure, 'indices', {}, (index, panelWith) => {
    const [first, last] = yearsOf(index);
    const expected = index.bands[3].filter((value, y) => pastYears[y] >= first && pastYears[y] <= last);
    const panel = panelWith({x: [first, last], y: span([...expected, ...index.observed.map(([, value, sd]) => value * Math.exp(1.96 * Math.min(sd, 0.4)))], {zero: true}),
                             xLabel: say('term.year'), yLabel: axisLabel('index'), years: true, title: titleOf(index)});
    addBands(panel, pastYears, index.bands, PALETTE[0]);
    index.observed.forEach(([year, value, sd]) => addLine(panel, [year, year], [value * Math.exp(-1.96 * sd), value * Math.exp(1.96 * sd)], INK, 0.8));
    addDots(panel, index.observed, INK, 2.5);
  });
}

function drawIndexResiduals(figure) {
  figure.caption(say('fits.residuals_caption'));
  return drawFitPanels(figure, 'indices', {height: 190}, (index, panelWith) => {
    const standardised = index.observed.every(([, , sd]) => sd > 0);
    const residuals = index.observed.map(([year, value, sd]) => [2, 0, 4].map(band => Math.log(value / index.bands[band][year - data.firstYear]) / (standardised ? sd : 1)));
    const reach = 1.08 * d3.max([standardised ? 2.2 : 0.05, ...d3.merge(residuals).filter(seen).map(Math.abs)]);
    const panel = panelWith({x: yearsOf(index), y: [-reach, reach], xLabel: say('term.year'), yLabel: say(standardised ? 'fits.standardised' : 'fits.log_residual'), years: true, title: titleOf(index)});
    index.observed.forEach(([year], i) => {
      addBar(panel, year, 0.38, residuals[i][0], PALETTE[residuals[i][0] > 0 ? 0 : 1]);
      addLine(panel, [year, year], residuals[i].slice(1), INK, 0.8);
    });
    addLine(panel, yearsOf(index), [0, 0], INK, 0.6);
    if (standardised) [-2, 2].forEach(level => addGuide(panel, 'y', level));
  });
}

// Returns the panel, and half the width of a bar.
function compositionPanel(set, panelWith, axes) {
  const half = 0.5 * (d3.min(d3.pairs(set.x, (a, b) => b - a)) || 1);
  return [panelWith({x: [set.x[0] - half, set.x[set.x.length - 1] + half], xLabel: axisLabel(set.axis), title: set.name, ...axes}), 0.85 * half];
}

function drawCompositionFits(figure) {
  figure.caption(say('fits.compositions_caption'));
  const legend = [{name: say('fits.observed'), colour: '#c4cad3'}, {name: say('fits.expected'), colour: PALETTE[0]}];
  return drawFitPanels(figure, 'compositions', {columns: 2, height: 240, legend}, (set, panelWith) => {
    const [panel, half] = compositionPanel(set, panelWith, {y: span([...set.observed, ...set.expected], {zero: true}), yLabel: say('fits.share')});
    set.x.forEach((x, i) => addBar(panel, x, half, set.observed[i], '#c4cad3'));
    addLine(panel, set.x, set.expected, PALETTE[0]);
  });
}

function drawCompositionResiduals(figure) {
  figure.caption(say('fits.composition_residuals_caption'));
  return drawFitPanels(figure, 'compositions', {columns: 2, height: 190}, (set, panelWith) => {
    const gaps = set.observed.map((share, i) => share - set.expected[i]), reach = 1.08 * d3.max([0.01, ...gaps.map(Math.abs)]);
    const [panel, half] = compositionPanel(set, panelWith, {y: [-reach, reach], yLabel: say('fits.share_residual')});
    set.x.forEach((x, i) => addBar(panel, x, half, gaps[i], PALETTE[gaps[i] > 0 ? 0 : 1]));
  });
}

function drawRetrospective(figure) {
  if (!data.retrospectives.length) return false;
  const {peels, rho} = data.retrospectives[figure.choose(say('term.model'), data.retrospectives.map(one => data.fits.find(fit => fit.name === one.name)?.label ?? one.name))];
  const colour = i => d3.interpolateViridis(0.85 * i / Math.max(peels.length - 1, 1)), percents = peels.map(peel => peel.ssb.map(error => seen(error) ? 100 * error : null));
  const grid = addGrid(figure, 1, {height: 260, legend: peels.slice(0, 12).map((peel, i) => ({name: `${say('fits.data_to')} ${peel.lastYear}`, colour: colour(i)}))});
  const panel = addPanel(grid.svg, {...grid.box(0), width: grid.whole}, {x: d3.extent(pastYears), y: span([0, ...d3.merge(percents)], {pad: 0.1}), xLabel: say('term.year'), yLabel: say('fits.retrospective_axis'), years: true});
  addGuide(panel, 'y', 0);
  percents.forEach((line, i) => {
    addLine(panel, pastYears, line, colour(i));
    addDots(panel, [[peels[i].lastYear, line[line.length - 1]]], colour(i), 4);
  });
  const errorColumn = (heading, k) => ({heading, value: row => row.errors[k], text: row => seen(row.errors[k]) ? d3.format('+.3f')(row.errors[k]) : '–'});
  addTable(figure.drawing, 'retrospective', [
    {heading: say('fits.data_to'), value: row => String(row.lastYear)}, {heading: say('fits.draws'), value: row => row.draws}, ...['SSB', 'F', say('fits.recruits')].map(errorColumn),
  ], [...peels, {lastYear: say('fits.rho'), draws: null, errors: rho}]);
  figure.caption(say('fits.retrospective_caption'));
}

function drawHistories(figure) {
  figure.caption(say('fits.histories_caption'));
  return drawFitPanels(figure, 'histories', {height: 240}, (history, panelWith) => {
    addBands(panelWith({x: span(pastYears, {pad: 0}), y: span(history.bands[4], {zero: true}), xLabel: say('term.year'), yLabel: axisLabel(history.axis), years: true, title: history.owner}), pastYears, history.bands, PALETTE[0]);
  });
}

function drawParameters(figure) {
  figure.caption(say('fits.parameters_caption'));
  const isTelling = parameter => d3.sum(parameter.kept) < d3.sum(parameter.drawn);
  return drawFitPanels(figure, 'parameters', {isTelling, columns: 3, height: 160, legend: [{name: say('term.kept'), colour: PALETTE[0]}, {name: say('fits.drawn_and_rejected'), colour: PALETTE[4]}]}, (parameter, panelWith) => {
    const panel = panelWith({x: [parameter.low, parameter.high], y: span(parameter.drawn, {zero: true}), xLabel: parameter.name, yLabel: say('term.replicates')});
    const width = (parameter.high - parameter.low) / parameter.drawn.length;
    parameter.drawn.forEach((drawn, bin) => {
      const xs = [0.05, 0.95].map(along => parameter.low + (bin + along) * width), kept = parameter.kept[bin];
      addBand(panel, xs, [0, 0], [kept, kept], PALETTE[0], 1);
      addBand(panel, xs, [kept, kept], [drawn, drawn], PALETTE[4], 1);
    });
  });
}

addFigure('#trust', 'index-fits', say('fits.indices'), drawIndexFits);
addFigure('#trust', 'index-residuals', say('fits.residuals'), drawIndexResiduals);
addFigure('#trust', 'composition-fits', say('fits.compositions'), drawCompositionFits);
addFigure('#trust', 'composition-residuals', say('fits.composition_residuals'), drawCompositionResiduals);
addFigure('#trust', 'histories', say('fits.histories'), drawHistories);
addFigure('#trust', 'retrospective', say('fits.retrospective'), drawRetrospective);
addFigure('#trust', 'parameters', say('fits.parameters'), drawParameters);
