// The bar that chooses the operating models and the procedures to draw.
'use strict';

const detailed = data.procedures.slice(0, data.detailed);

function showChosen() {
  d3.select('#chosen').selectAll('span').data(state.chosen).join('span').text(procedure => shorten(procedure.label, 40)).style('border-color', colourOf);
  // One procedure must stay chosen, and there are only so many colours.
  d3.selectAll('#choices input').property('checked', procedure => state.chosen.includes(procedure))
      .property('disabled', procedure => state.chosen.length === (state.chosen.includes(procedure) ? 1 : PALETTE.length));
}

d3.select('#view').on('change', function() { state.view = this.selectedIndex; redrawFigures(); })
    .selectAll('option').data(data.views).join('option').attr('value', view => view.name)
    .text(view => view.label + (view.kind === 'robustness' ? ` (${say('term.robustness')})` : ''));
const choices = d3.select('#choices').selectAll('label').data(detailed).join('label');
choices.append('input').attr('type', 'checkbox').attr('value', procedure => procedure.name).on('change', function(procedure) {
  state.chosen = this.checked ? [...state.chosen, procedure] : state.chosen.filter(other => other !== procedure);
  showChosen();
  redrawFigures();
});
choices.append('span').text(procedure => ' ' + withName(procedure));

// To begin with: the leader, the other end of the main trade-off, and the next best.
const drawable = contenders().filter(procedure => detailed.includes(procedure));
state.chosen = Array.from(new Set([detailed[0], bestOn(drawable, mainTradeOff()[1]), ...detailed].filter(Boolean))).slice(0, 4);
showChosen();
