// The sliders that move the limits.
'use strict';

const limitsBox = d3.select('#decision').append('div').attr('id', 'limits');
let pendingRedraw = 0;

// The opening follows at once, and the figures when the reader pauses.
function applyLimits() {
  judgeAll();
  writeDecision();
  d3.select('#passing').text(pair(say('limits.passing', {n: passing().length}), inWords(contenders().filter(procedure => procedure.ok).map(procedure => procedure.label), 8) || '–'));
  d3.select('#reset').property('disabled', !limitsMoved());
  clearTimeout(pendingRedraw);
  pendingRedraw = setTimeout(redrawFigures, 200);
}

// A chance is set in percent.
function addLimit(metric, side) {
  const scale = metric.isChance ? 100 : 1, shown = value => +(scale * value).toPrecision(10), stored = metric.stored[side];
  const ends = d3.extent([...metric.isShare ? [0, 1] : span([metric.low, metric.high], {zero: true}), metric[side], stored].filter(seen));
  const [low, high] = d3.scaleLinear(ends.map(shown), [0, 1]).nice(100).domain(), name = `${metric.label} ${say(`limits.${side}`)}`;
  const row = limitsBox.append('div').attr('class', 'limit').attr('data-metric', metric.name).attr('data-side', side), words = row.append('div');
  words.append('b').text(metric.label);
  if (metric.description) words.append('small').text(metric.description);
  const inputs = row.append('div').attr('class', 'inputs');
  inputs.append('span').text(say(`limits.${side}`));
  inputs.append('input').attr('type', 'number').attr('step', 'any');
  if (metric.isChance) inputs.append('span').text('%');
  inputs.append('input').attr('type', 'range').attr('min', low).attr('max', high).attr('step', d3.tickStep(low, high, 100));
  if (seen(stored)) inputs.append('small').text(say('limits.own', {value: spokenLimit(metric, stored)}));
  inputs.selectAll('input').attr('aria-label', name).property('value', shown(metric[side])).on('input', function() {
    if (!isFinite(this.valueAsNumber)) return;
    metric[side] = seen(stored) && this.valueAsNumber === shown(stored) ? stored : this.valueAsNumber / scale;
    inputs.selectAll('input').filter((own, i, nodes) => nodes[i] !== this).property('value', this.value);
    applyLimits();
  });
}

function drawLimits() {
  limitsBox.selectAll('*').remove();
  limitsBox.append('h3').text(say('limits.title'));
  for (const metric of limitedMetrics()) sidesOf(metric).forEach(side => addLimit(metric, side));
  limitsBox.append('p').attr('id', 'passing').attr('aria-live', 'polite');
  const free = data.metrics.filter(metric => !sidesOf(metric).length), actions = limitsBox.append('div').attr('class', 'actions');
  const change = action => function() { action(this); drawLimits(); applyLimits(); };
  actions.append('select').attr('id', 'add-limit').attr('aria-label', say('limits.add')).property('disabled', !free.length)
      .on('change', change(select => {
        const metric = free[select.selectedIndex - 1];
        if (metric) metric[metric.higher ? 'above' : 'below'] = +((metric.low + metric.high) / 2).toPrecision(2);
      }))
      .selectAll('option').data([say('limits.add'), ...free.map(metric => metric.label)]).join('option').text(label => label);
  actions.append('button').attr('id', 'reset').text(say('limits.reset')).property('disabled', true)
      .on('click', change(() => data.metrics.forEach(metric => Object.assign(metric, metric.stored))));
}

if (candidates.length) drawLimits();
