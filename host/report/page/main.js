// The page's heading and its selectors.
'use strict';

const detailed = data.procedures.slice(0, data.detailed);

function redrawAll() {
  d3.select('#chosen').selectAll('span').data(state.chosen).join('span').text(procedure => shorten(procedure.name, 34)).style('border-color', colourOf);
  // One procedure must stay chosen, and there are only so many colours.
  d3.selectAll('#choices input').property('checked', procedure => state.chosen.includes(procedure))
      .property('disabled', procedure => state.chosen.length === (state.chosen.includes(procedure) ? 1 : PALETTE.length));
  figures.forEach(redraw => redraw());
}

document.title = data.title;
d3.select('#title').text(data.title);
d3.select('#subtitle').text(`A management strategy evaluation of ${plural(data.procedureCount, 'procedure')} on ${plural(data.provenance.modelCount, 'operating model')}, ` +
                            `with ${plural(data.provenance.replicates, 'replicate')} each, from ${data.firstFuture} to ${data.lastYear}.`);
writeDecision();

d3.select('#view').on('change', function() { state.view = this.selectedIndex; redrawAll(); })
    .selectAll('option').data(data.views).join('option').text(view => view.name + (view.kind === 'robustness' ? ' (robustness)' : ''));
const choices = d3.select('#choices').selectAll('label').data(detailed).join('label');
choices.append('input').attr('type', 'checkbox').on('change', function(procedure) {
  state.chosen = this.checked ? [...state.chosen, procedure] : state.chosen.filter(other => other !== procedure);
  redrawAll();
});
choices.append('span').text(procedure => ' ' + procedure.name);

// To begin with: the leader, the other end of the main trade-off, and the next best.
const drawable = contenders.filter(procedure => detailed.includes(procedure));
state.chosen = Array.from(new Set([detailed[0], bestOn(drawable, mainTradeOff()[1]), ...detailed].filter(Boolean))).slice(0, 4);
redrawAll();
