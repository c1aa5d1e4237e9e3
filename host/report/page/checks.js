// The Monte Carlo error, and the events.
'use strict';

function drawConvergence(figure) {
  const {replicates, values} = data.convergence;
  if (replicates.length < 2) return false;
  const metrics = metricPage(figure, 6), grid = addGrid(figure, metrics.length, {legend: chosenLegend()});
  metrics.forEach((metric, i) => {
    const lines = state.chosen.map(procedure => values[procedure.index][metric.index]);
    const panel = addPanel(grid.svg, grid.box(i), {x: [0, d3.max(replicates)], y: span(d3.merge(lines), {pad: 0.1, least: 0.004}), xLabel: say('term.replicates'), title: metric.axis});
    lines.forEach((line, k) => addLine(panel, replicates, line, colourOf(state.chosen[k])));
  });
  figure.caption(say('checks.convergence_caption', {view: data.views[0].label}));
}

function drawEvents(figure) {
  const eventful = listed.filter(procedure => d3.sum(procedure.events) > 0);
  const columns = ['f_at_cap', 'kept_last_tac', 'fit_failed'].map((key, e) => ({heading: say(`checks.${key}`), value: procedure => procedure.events[e]}));
  if (eventful.length) addTable(figure.drawing, 'events', [labelColumn(say('term.procedure'), () => ''), ...columns], eventful);
  figure.caption(eventful.length ? say('checks.events_caption', {n: data.eventYears}) : say('checks.no_events'));
}

addFigure('#trust', 'convergence', say('checks.convergence'), drawConvergence);
addFigure('#trust', 'events', say('checks.events'), drawEvents);
