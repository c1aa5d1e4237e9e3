// The fits, the Monte Carlo error, the events and the provenance.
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

function drawConvergence(figure) {
  const {replicates, values} = data.convergence;
  if (replicates.length < 2) return false;
  const metrics = metricPage(figure, 6), grid = addGrid(figure, metrics.length, {legend: chosenLegend()});
  metrics.forEach((metric, i) => {
    const lines = state.chosen.map(procedure => values[procedure.index][metric.index]);
    const panel = addPanel(grid.svg, grid.box(i), {x: [0, d3.max(replicates)], y: span(d3.merge(lines), {pad: 0.1, least: 0.004}), xLabel: 'Replicates', yLabel: metric.label});
    lines.forEach((line, k) => addLine(panel, replicates, line, colourOf(state.chosen[k])));
  });
  figure.caption(`${data.views[0].name}, had the run stopped sooner. There are enough replicates when the lines have settled and no longer cross.`);
}

function drawEvents(figure) {
  const rows = listed.filter(procedure => d3.sum(procedure.events) > 0).map(procedure => [procedure.name, ...procedure.events]);
  const years = count(data.provenance.modelCount * data.provenance.replicates * futureYears.length);
  if (rows.length) addTable(figure.drawing, ['Procedure', 'F at its cap', 'Kept the last TAC', 'Fit failed'], rows);
  figure.caption(rows.length ? `Counts in each procedure's ${years} projected years. At the cap, the TAC could not be taken. The last TAC is kept when a rule cannot be computed.`
                             : 'For the procedures listed, every TAC could be taken and every rule could be computed.');
}

function drawProvenance(figure) {
  const {models, reasons, files, settings, version, seed, precision, study, sameNumerics} = data.provenance;
  const whyNot = model => model.counts.map((number, status) => status > 0 && number > 0 ? `${number}: ${reasons[status]}` : '').filter(Boolean).join('; ');
  addTable(figure.drawing, ['Operating model', 'Set', 'Weight', 'Kept', 'Rejected'], models.slice(0, 24).map(model => [model.name, model.set, model.weight, model.counts[0], whyNot(model)]));
  addTable(figure.drawing, ['Input file', 'Size', 'Checksum (XXH64)'], files);
  const source = figure.drawing.append('details');
  source.append('summary').text('The study file');
  source.append('pre').text(study);
  figure.caption(`Shoal ${version}, seed ${seed}, ${precision} precision.` + (data.provenance.modelCount > 24 ? ` The first 24 of ${count(data.provenance.modelCount)} operating models are listed.` : '') +
                 (settings.length ? ` Settings laid over the study: ${settings.join('; ')}.` : '') +
                 (sameNumerics ? '' : ' Another version of Shoal made this report, and recomputed the figures through time; they may differ slightly from the stored metrics.'));
}

addFigure('#trust', 'index-fits', 'Fits to the indices', drawIndexFits);
addFigure('#trust', 'composition-fits', 'Fits to the ages and lengths', drawCompositionFits);
addFigure('#trust', 'histories', 'The conditioned history', drawHistories);
addFigure('#trust', 'parameters', 'Parameters drawn and kept', drawParameters);
addFigure('#trust', 'convergence', 'Are there enough replicates?', drawConvergence);
addFigure('#trust', 'events', 'Events', drawEvents);
addFigure('#trust', 'provenance', 'Provenance', drawProvenance);
