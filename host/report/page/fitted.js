// The opening of a page that has only a conditioning.
'use strict';

function writeFitted() {
  const {kept, modelCount, replicates, conditioningCount} = data.provenance, all = modelCount * replicates, section = d3.select('#decision');
  d3.select('#subtitle').text(say('page.fits_subtitle', {
    models: say('page.models', {n: modelCount}), replicates: say('page.replicates', {n: replicates}), first: data.firstYear, last: data.firstFuture - 1}));
  d3.selectAll('#controls, #performance, #time, #sweeps').remove();
  section.select('h2').attr('data-say', 'page.fitted');
  section.append('p').attr('class', 'verdict').attr('id', 'verdict').text(kept === all ? say('fits.all_kept') : say('fits.some_kept', {kept: count(kept), all: count(all)}));
  addNotes(section, data.notes, data.studyNotes);

  const headingOf = ({kind, owner}) => kind === 'residual' ? say('fits.residual', {name: owner}) : owner ? pair(owner, say(`fits.${kind}`)) : say(`fits.${kind}`);
  const headings = new Set(d3.merge(data.fits.map(fit => fit.estimates.map(headingOf)))), figure = d3.format('.2f');
  const columns = Array.from(headings, heading => {
    const point = k => fit => fit.estimates.find(estimate => headingOf(estimate) === heading)?.points[k] ?? null, [median, low, high] = [0, 1, 2].map(point);
    return {heading, value: median, text: fit => seen(median(fit)) ? figure(median(fit)) : '–',
            detail: fit => seen(low(fit)) && say('term.from_to', {first: figure(low(fit)), last: figure(high(fit))}),
            save: [[heading, median], [pair(heading, percent(0.025, 1)), low], [pair(heading, percent(0.975, 1)), high]]};
  });
  addTable(section, 'fits', [labelColumn(say('term.model')), ...columns], data.fits);
  section.append('p').attr('class', 'note').text(sentences(
      say('fits.estimates_caption', {year: data.firstFuture - 1}), conditioningCount > data.fits.length && say('fits.first_of', {n: data.fits.length, all: count(conditioningCount)})));
}

writeFitted();
