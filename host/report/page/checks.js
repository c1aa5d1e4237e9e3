// The Monte Carlo error, the events and the provenance.
'use strict';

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

addFigure('#trust', 'convergence', 'Are there enough replicates?', drawConvergence);
addFigure('#trust', 'events', 'Events', drawEvents);
addFigure('#trust', 'provenance', 'Provenance', drawProvenance);
