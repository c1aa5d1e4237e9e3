// The opening: what passes, what it costs, the next TAC, and what the result does not survive.
'use strict';

const MOST_ROWS = 12;
const called = procedure => procedure.label === procedure.name ? procedure.name : quoted(procedure.label);
const allCalled = procedures => inWords(procedures.map(called), 4);
const catchOf = procedure => procedure.outlook?.catch ?? null;
const knownTacs = procedure => procedure.outlook && procedure.outlook.tacs.every(seen) ? procedure.outlook.tacs : [];

// A point of the opening, with what its procedure does under it.
const about = (procedure, ...parts) => ({text: sentences(...parts), detail: procedure.outlook && pair(procedure.label, procedure.outlook.description)});

function verdict() {
  const all = say('decision.candidates', {n: data.candidateCount}), n = limitsMoved() ? passing().length : data.satisfactoryCount;
  if (!data.candidateCount) return say('decision.no_candidates');
  if (!limitedMetrics().length) return say('decision.no_limits', {n: data.candidateCount});
  return n ? say('decision.some_pass', {n, all}) : say('decision.none_pass', {n: data.candidateCount});
}

function limitsSentence() {
  const each = metric => sidesOf(metric).map(side => say(`decision.${side}`, {metric: quoted(metric.label), value: spokenLimit(metric, metric[side])}));
  const groups = d3.nest().key(metric => data.views[0].models === 1 ? '' : metric.limitOnMean ? 'on_mean' : 'in_every').entries(limitedMetrics());
  const parts = groups.map(({key, values}) => ({key, limits: inWords(d3.merge(values.map(each)))}));
  return parts.length > 0 && say('decision.must', {limits: inWords(parts.map(({key, limits}) => key ? say(`decision.${key}`, {limits}) : limits))});
}

function tacSentence(procedure) {
  const {year, units} = data.outlook, tacs = knownTacs(procedure);
  const each = tacs.map((tac, u) => tacs.length > 1 ? `${tonnes(tac)} (${units[u]})` : tonnes(tac));
  return tacs.length > 0 && say(`decision.${procedure.outlook.basis}`, {year, tac: inWords(each)});
}

function catchSentence(procedure) {
  const {recentCatch, recentYears} = data.outlook;
  return seen(catchOf(procedure)) && say('decision.catch', {catch: tonnes(catchOf(procedure)), recent: tonnes(recentCatch), first: data.firstFuture - recentYears, last: data.firstFuture - 1});
}

// Of those that fail, the one whose worst miss is the smallest share of its limit.
function nearestMiss() {
  const shortfall = ({metric, side, value}) => seen(value) ? Math.abs(value - metric[side]) / (metric.isShare ? 1 : Math.abs(metric[side]) || 1) : Infinity;
  const complete = candidates.filter(procedure => !procedure.lacking.length && missesOf(procedure).length);
  const nearest = complete[d3.scan(complete.map(procedure => d3.max(missesOf(procedure), shortfall)))];
  if (!nearest) return null;
  const misses = missesOf(nearest).map(({metric, value}) => say('decision.miss', {metric: quoted(metric.label), value: spoken(metric, value)}));
  return about(nearest, say('decision.nearest', {procedure: called(nearest), misses: inWords(misses)}), catchSentence(nearest), tacSentence(nearest));
}

function tradeSentence(first, aim, other) {
  const second = bestOn(contenders(), other), value = (procedure, metric) => spoken(metric, procedure.mean[metric.index]);
  if (!second || second === first || value(first, other) === value(second, other)) return null;
  const gain = catchOf(second) - catchOf(first);
  return about(
      second, say('decision.trade', {procedure: called(second), other: quoted(other.label), from: value(first, other), to: value(second, other),
                             aim: quoted(aim.label), aim_from: value(first, aim), aim_to: value(second, aim)}),
      [first, second].map(catchOf).every(seen) && gain !== 0 && say(gain > 0 ? 'decision.more_catch' : 'decision.less_catch', {catch: tonnes(Math.abs(gain))}),
      tacSentence(second));
}

function choiceSentences() {
  const [aim, other] = mainTradeOff(), first = bestOn(contenders(), aim), limited = limitedMetrics().length > 0;
  if (limited && !passing().length) return [nearestMiss()];
  if (!first) return [];
  const key = !limited ? 'best_of_all' : passing().length === 1 ? 'only' : 'best';
  const lead = say(`decision.${key}`, {procedure: called(first), metric: quoted(aim.label), value: spoken(aim, first.mean[aim.index])});
  return [about(first, data.candidateCount > 1 || limited ? lead : `${called(first)}.`, catchSentence(first), tacSentence(first)), tradeSentence(first, aim, other)];
}

function costSentence() {
  const known = candidates.filter(procedure => seen(catchOf(procedure))).sort((a, b) => catchOf(b) - catchOf(a) || b.ok - a.ok);
  const largest = known[0], largestPassing = known.find(procedure => procedure.ok);
  // Only all the candidates can show that none of them catches more.
  if (!largestPassing || !limitedMetrics().length || known.length < 2 || (largest.ok && known.length < data.candidateCount)) return null;
  return sentences(largest.ok ? say('decision.no_cost', {procedure: called(largest), catch: tonnes(catchOf(largest))})
                              : say('decision.cost', {procedure: called(largest), catch: tonnes(catchOf(largest) - catchOf(largestPassing))}),
                   known.length < data.candidateCount && say('decision.cost_among', {n: known.length}));
}

// Those that pass by less than two standard errors.
function closeCallSentence() {
  const isClose = ({views: [own]}) => limitedMetrics().some(metric => sidesOf(metric).some(side => {
    const figure = judgedOn(metric, side);
    return Math.abs(own[figure][metric.index] - metric[side]) < 2 * (figure === 'worst' ? own.worstSe : own.se)[metric.index];
  }));
  const close = contenders().filter(procedure => procedure.ok && procedure.views && isClose(procedure));
  return close.length > 0 && say('decision.close_call', {n: close.length, procedures: allCalled(close)});
}

// A procedure may pass although, one year in a hundred or more, it does not work as it is written.
function eventSentence(key, rateOf) {
  const rate = procedure => rateOf(procedure.eventsAYear), troubled = contenders().filter(procedure => procedure.views && rate(procedure) >= 0.01);
  return troubled.length > 0 && say(`decision.${key}`, {n: troubled.length, procedures: allCalled(troubled), times: count(Math.round(100 * d3.max(troubled, rate)))});
}

function outcomeOfTest(v, tried) {
  const survivors = tried.filter(procedure => procedure.views[v].ok), failed = tried.filter(procedure => !procedure.views[v].ok).map(procedure => procedure.views[v]);
  const reasons = new Set(d3.merge(failed.map(own => [...missesOf(own).map(miss => quoted(miss.metric.label)), ...own.lacking.length ? [say('decision.lacking')] : []])));
  return {key: `decision.${!failed.length ? 'all' : survivors.length ? 'some' : 'none'}_survive`, metrics: inWords(Array.from(reasons)), n: survivors.length,
          survivors: survivors.length > 4 ? say('decision.n_of', {n: survivors.length, all: count(tried.length)}) : allCalled(survivors)};
}

// Tests with the same outcome share a sentence.
function testSentences(tried) {
  const tests = d3.range(1, data.views.length).filter(v => data.views[v].kind === 'robustness');
  return d3.nest().key(v => JSON.stringify(outcomeOfTest(v, tried))).entries(tests).map(({values}) => {
    const outcome = outcomeOfTest(values[0], tried), names = inWords(values.map(v => quoted(data.views[v].label)));
    return say(outcome.key, {...outcome, tests: say('decision.tests', {n: values.length, names})});
  });
}

function robustnessSentences() {
  const all = limitsMoved() ? passing().length : data.satisfactoryCount, tried = contenders().filter(procedure => procedure.ok && procedure.views);
  const shown = data.views.filter(view => view.kind === 'robustness').length;
  if (!all || !limitedMetrics().length) return [];
  if (!data.testCount) return [say('decision.no_tests')];
  return [...tried.length ? testSentences(tried) : [],
          tried.length < all && say('decision.tests_among', {n: tried.length, all: count(all)}),
          shown < data.testCount && say('decision.more_tests', {n: data.testCount - shown})];
}

function choiceColumns() {
  const {year, units} = data.outlook, isReal = procedure => procedure.outlook?.basis === 'tac';
  const tacColumn = (unit, u) => {
    // A catch that stands in for TACs is not by area.
    const heading = say('decision.tac_column', {year, unit: data.unit}), value = procedure => knownTacs(procedure).length === units.length ? knownTacs(procedure)[u] : null;
    const own = units.length > 1 ? pair(unit, heading) : heading;
    return {heading: own, value, text: procedure => (seen(value(procedure)) && !isReal(procedure) ? '≈\u00a0' : '') + amount(value(procedure)),
            save: [[own, procedure => isReal(procedure) ? value(procedure) : null], [`≈ ${own}`, procedure => isReal(procedure) ? null : value(procedure)]]};
  };
  const metricColumn = metric => {
    const value = procedure => procedure.mean[metric.index], showsWorst = data.views[0].models > 1 && sidesOf(metric).some(side => judgedOn(metric, side) === 'worst');
    const worst = procedure => procedure.worst[metric.index];
    return {heading: metric.label, value, text: procedure => seen(value(procedure)) ? spoken(metric, value(procedure)) + (procedure.lacking.includes(metric.index) ? '?' : '') : '–',
            detail: procedure => showsWorst && pair(say('term.worst'), spoken(metric, worst(procedure))),
            save: [[metric.label, value], ...showsWorst ? [[pair(say('term.worst'), metric.label), worst]] : []]};
  };
  return [labelColumn(say('term.procedure')), ...units.map(tacColumn),
          {heading: say('decision.catch_column', {unit: data.unit}), value: catchOf, text: procedure => amount(catchOf(procedure))},
          ...Array.from(new Set([...limitedMetrics(), ...mainTradeOff()])).slice(0, 6).map(metricColumn)];
}

function addChoices(parent) {
  const all = contenders(), rows = all.slice(0, MOST_ROWS), bases = rows.map(procedure => procedure.outlook?.basis);
  if (!rows.length) return;
  addTable(parent.append('div').attr('id', 'choices-table'), 'decision', choiceColumns(), rows);
  parent.append('p').attr('class', 'note').text(sentences(
      say('decision.table', {view: data.views[0].label, first: data.firstFuture, last: data.lastYear}),
      all.length > rows.length && say('decision.table_best', {n: rows.length, all: count(all.length), metric: quoted(data.metrics[data.rankedOn].label)}),
      bases.includes('tac') && say('decision.table_real'),
      bases.some(basis => basis?.startsWith('simulated')) && say('decision.table_simulated'),
      data.outlook.replicates < data.provenance.replicates && say('decision.table_sampled', {n: data.outlook.replicates}),
      bases.includes(undefined) && say('decision.table_blank'),
      rows.some(procedure => procedure.lacking.length) && say('decision.table_lacking')));
}

function writeDecision() {
  const opening = d3.select('#opening'), usesRealData = Object.values(data.outlook.procedures).some(own => own.basis === 'tac');
  const onlyTests = data.views[0].kind === 'robustness' && say('decision.only_tests', {tests: say('decision.tests', {n: 1, names: quoted(data.views[0].label)})});
  opening.selectAll('*').remove();
  if (limitsMoved()) {
    opening.append('p').attr('id', 'moved').text(sentences(
        say('decision.moved'), data.procedures.length < data.procedureCount && say('decision.moved_partial', {n: data.procedures.length})));
  }
  opening.append('p').attr('class', 'verdict').attr('id', 'verdict').text(sentences(verdict(), onlyTests, limitsSentence()));
  const beside = opening.append('div').attr('class', 'beside');
  const events = [eventSentence('f_at_cap', ([capped]) => capped), eventSentence('rule_fails', ([, kept, failed]) => Math.max(kept, failed))];
  const others = [costSentence(), closeCallSentence(), ...events, ...robustnessSentences()].map(text => text && {text});
  beside.append('ul').selectAll('li').data([...choiceSentences(), ...others].filter(Boolean)).join('li').text(point => point.text)
      .filter(point => point.detail).append('small').text(point => point.detail);
  addNotes(beside, data.notes, [...data.studyNotes, ...usesRealData ? data.outlook.notes : []]);
  addChoices(opening);
}

d3.select('#subtitle').text(say('page.subtitle', {
  procedures: say('page.procedures', {n: data.procedureCount}), models: say('page.models', {n: data.provenance.modelCount}),
  replicates: say('page.replicates', {n: data.provenance.replicates}), first: data.firstFuture, last: data.lastYear}));
d3.select('#decision').append('div').attr('id', 'opening');
writeDecision();
