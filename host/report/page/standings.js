// The procedures and the metrics, and which procedures pass the limits as the reader has set them.
'use strict';

const futureYears = d3.range(data.firstFuture, data.lastYear + 1);

data.procedures.forEach((procedure, index) => {
  const {name, label} = data.families[procedure.family], values = procedure.name.slice(name.length);
  Object.assign(procedure, {index, label: label + (label === name || !values ? '' : ' ') + values, outlook: data.outlook.procedures[procedure.number]});
  for (const own of [procedure, ...procedure.views || []]) own.storedOk = own.ok;
});
const listed = data.procedures.filter(procedure => procedure.views);
const candidates = data.procedures.filter(procedure => !procedure.ref);
const colourOf = procedure => PALETTE[state.chosen.indexOf(procedure)] || GREY;
const inView = procedure => procedure.views[state.view];
const chosenLegend = () => state.chosen.map(procedure => ({name: procedure.label, colour: colourOf(procedure)}));

data.metrics.forEach((metric, index) => {
  const values = d3.merge(data.procedures.map(procedure => [procedure.mean[index], procedure.worst[index]])).filter(seen);
  const [low, high] = values.length ? d3.extent(values) : [0, 1];
  const size = Math.max(Math.abs(low), Math.abs(high)), isShare = low >= 0 && high <= 1 + 1e-6 && metric.averages, isChance = isShare && metric.compares;
  const format = d3.format(metric.isYear ? '.0f' : size >= 1e7 || (size > 0 && size < 0.01) ? '.3~s' : size >= 100 ? ',.0f' : size >= 10 ? '.1f' : size >= 0.2 || size === 0 ? '.2f' : '.3f');
  const kind = isChance ? say('summary.probability') : metric.summary;
  Object.assign(metric, {
    index, low, high, isShare, isChance, stored: {above: metric.above, below: metric.below},
    format: value => seen(value) ? format(value) : '–',
    axis: metric.label + (kind.length > 14 || metric.label !== metric.name ? '' : ` (${kind})`),
  });
});

// In a sentence a chance is a percentage. It gets more digits if it would otherwise read as its limit, or as certain.
function spoken(metric, value) {
  if (!seen(value)) return say('format.missing');
  const written = [0, 1, 2].map(more => own => metric.isChance ? percent(own, more) : more ? d3.format(`,.${3 + more}~r`)(own) : metric.format(own));
  const marks = [metric.above, metric.below, ...metric.isChance ? [0, 1] : []].filter(mark => seen(mark) && Math.abs(mark - value) > 1e-6 * Math.abs(mark));
  return (written.find(write => marks.every(mark => write(mark) !== write(value))) || written[2])(value);
}
const spokenLimit = (metric, limit) => metric.isChance ? percent(limit, 4) : inFull(limit);

// As in the program, values within one part in a million are equal.
const clearlyLess = (a, b) => b - a > 1e-6 * Math.min(Math.abs(a), Math.abs(b));
const sidesOf = metric => ['above', 'below'].filter(side => seen(metric[side]));
const limitedMetrics = () => data.metrics.filter(metric => sidesOf(metric).length);
const limitsMoved = () => data.metrics.some(metric => metric.above !== metric.stored.above || metric.below !== metric.stored.below);
const holds = (metric, side, value) => seen(value) && (side === 'above' ? clearlyLess(metric.above, value) : clearlyLess(value, metric.below));
// Which of a procedure's figures a limit is tried on.
const judgedOn = (metric, side) => metric.limitOnMean ? 'mean' : (side === 'above') === metric.higher ? 'worst' : 'best';

// The limits that some values miss: a procedure's own, or those in one of its views.
function missesOf(values) {
  return d3.merge(limitedMetrics().map(metric => sidesOf(metric).map(side => ({metric, side, value: values[judgedOn(metric, side)][metric.index]}))))
      .filter(({metric, side, value}) => !holds(metric, side, value));
}

function judgeAll() {
  const moved = limitsMoved();
  for (const procedure of data.procedures) {
    for (const own of [procedure, ...procedure.views || []]) own.ok = moved ? !own.lacking.length && !missesOf(own).length : own.storedOk;
  }
}

// Best first. One that lacks values comes after those that have them all.
function rankedOn(procedures, metric) {
  const merit = procedure => seen(procedure.mean[metric.index]) ? (metric.higher ? 1 : -1) * procedure.mean[metric.index] : -Infinity;
  const lacks = procedure => procedure.lacking.includes(metric.index);
  return procedures.slice().sort((a, b) => lacks(a) - lacks(b) || d3.descending(merit(a), merit(b)));
}

const bestOn = (procedures, metric) => rankedOn(procedures, metric).find(procedure => seen(procedure.mean[metric.index]) && !procedure.lacking.includes(metric.index));
const passing = () => candidates.filter(procedure => procedure.ok);
const contenders = () => rankedOn(passing().length ? passing() : candidates, data.metrics[data.rankedOn]);

// The ranking metric, and the one on which its best procedure gives up the most.
function mainTradeOff() {
  const aim = data.metrics[data.rankedOn], few = contenders(), pool = few.length > 1 ? few : data.procedures, leader = bestOn(pool, aim);
  const losses = data.metrics.slice(0, 20).map(metric => {
    const best = bestOn(pool, metric);
    return metric === aim || !best || !leader ? -1 : Math.abs(best.mean[metric.index] - leader.mean[metric.index]) / (metric.isShare ? 1 : Math.max(Math.abs(metric.high), Math.abs(metric.low), 1e-9));
  });
  return [aim, data.metrics[losses.indexOf(d3.max(losses))]];
}

// From 0 for the worst that any procedure does to 1 for the best; a probability keeps its own scale.
function goodness(metric, value) {
  const [low, high] = metric.isShare && metric.high > 0.3 ? [0, 1] : [metric.low, metric.high];
  const along = high > low ? Math.max(0, Math.min(1, (value - low) / (high - low))) : 1;
  return metric.higher ? along : 1 - along;
}

// Wide studies show their metrics a page at a time.
function metricPage(figure, size) {
  const pages = d3.range(0, data.metrics.length, size).map(first => data.metrics.slice(first, first + size));
  return pages[figure.choose(say('term.metrics'), pages.map(page => say('term.from_to', {first: shorten(page[0].label, 30), last: shorten(page[page.length - 1].label, 30)})))];
}
