// The fits and the conditioned history.
'use strict';

// The panels of one kind for a conditioned model that the reader chooses: at first, one with a telling panel.
function drawFitPanels(figure, kind, {isTelling = () => true, ...options}, draw) {
  if (!data.fits.some(fit => fit[kind].length)) return false;
  const fits = data.fits.filter(fit => fit[kind].length), items = fits[figure.choose('Operating model', fits.map(fit => fit.name), Math.max(0, fits.findIndex(fit => fit[kind].some(isTelling))))][kind];
  const grid = addGrid(figure, items.length, options);
  items.forEach((item, i) => draw(item, axes => addPanel(grid.svg, grid.box(i), axes)));
}

function drawIndexFits(figure) {
  figure.caption('Dots are the observations, with 95% intervals where the data state an error. The bands are what the kept replicates expect. An index marked "scaled only" did not shape the history.');
  return drawFitPanels(figure, 'indices', {}, (index, panelWith) => {
    const first = index.observed[0][0] - 1, last = index.observed[index.observed.length - 1][0] + 1;
    const expected = index.bands[3].filter((value, y) => pastYears[y] >= first && pastYears[y] <= last);
    const panel = panelWith({x: [first, last], y: span([...expected, ...index.observed.map(([, value, sd]) => value * Math.exp(1.96 * Math.min(sd, 0.4)))], {zero: true}),
                             xLabel: 'Year', yLabel: 'Index (its own units)', years: true, title: index.name + (index.fitted ? '' : ' (scaled only)')});
    addBands(panel, pastYears, index.bands, PALETTE[0]);
    index.observed.forEach(([year, value, sd]) => addLine(panel, [year, year], [value * Math.exp(-1.96 * sd), value * Math.exp(1.96 * sd)], INK, 0.8));
    addDots(panel, index.observed, INK, 2.5);
  });
}

function drawCompositionFits(figure) {
  figure.caption('All the years together, weighted by their sample sizes.');
  return drawFitPanels(figure, 'compositions', {columns: 2, height: 240, legend: [{name: 'Observed', colour: '#c4cad3'}, {name: 'Expected', colour: PALETTE[0]}]}, (set, panelWith) => {
    const half = 0.5 * d3.min(d3.pairs(set.x, (a, b) => b - a));
    const panel = panelWith({x: [set.x[0] - half, set.x[set.x.length - 1] + half], y: span([...set.observed, ...set.expected], {zero: true}), xLabel: set.axis, yLabel: 'Share of fish', title: set.name});
    set.x.forEach((x, i) => addBand(panel, [x - 0.85 * half, x + 0.85 * half], [0, 0], [set.observed[i], set.observed[i]], '#c4cad3', 1));
    addLine(panel, set.x, set.expected, PALETTE[0]);
  });
}

function drawHistories(figure) {
  figure.caption('The median and the 50% and 90% bands of the kept replicates. With catches in tonnes and weights in kilograms, recruits are in thousands.');
  return drawFitPanels(figure, 'histories', {height: 240}, (history, panelWith) => {
    addBands(panelWith({x: span(pastYears, {pad: 0}), y: span(history.bands[4], {zero: true}), xLabel: 'Year', yLabel: history.label, years: true, title: history.owner}), pastYears, history.bands, PALETTE[0]);
  });
}

function drawParameters(figure) {
  figure.caption('Where orange shows, conditioning rejected draws. If it shows mostly at one end, the kept replicates no longer follow the stated distribution.');
  const isTelling = parameter => d3.sum(parameter.kept) < d3.sum(parameter.drawn);
  return drawFitPanels(figure, 'parameters', {isTelling, columns: 3, height: 160, legend: [{name: 'Kept', colour: PALETTE[0]}, {name: 'Drawn and rejected', colour: PALETTE[4]}]}, (parameter, panelWith) => {
    const panel = panelWith({x: [parameter.low, parameter.high], y: span(parameter.drawn, {zero: true}), xLabel: parameter.name, yLabel: 'Replicates'});
    const width = (parameter.high - parameter.low) / parameter.drawn.length;
    parameter.drawn.forEach((drawn, bin) => {
      const xs = [0.05, 0.95].map(along => parameter.low + (bin + along) * width), kept = parameter.kept[bin];
      addBand(panel, xs, [0, 0], [kept, kept], PALETTE[0], 1);
      addBand(panel, xs, [kept, kept], [drawn, drawn], PALETTE[4], 1);
    });
  });
}

addFigure('#trust', 'index-fits', 'Fits to the indices', drawIndexFits);
addFigure('#trust', 'composition-fits', 'Fits to the ages and lengths', drawCompositionFits);
addFigure('#trust', 'histories', 'The conditioned history', drawHistories);
addFigure('#trust', 'parameters', 'Parameters drawn and kept', drawParameters);
