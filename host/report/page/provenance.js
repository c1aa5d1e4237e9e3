// What the results were made from.
'use strict';

function drawProvenance(figure) {
  const {models, modelCount, files, settings, version, seed, precision, study, sameNumerics} = data.provenance;
  const whyNot = model => model.counts.map((number, status) => status > 0 && number > 0 && pair(count(number), say(`status.${status}`))).filter(Boolean).join('; ');
  addTable(figure.drawing, 'models', [
    {heading: say('term.model'), kind: 'name', value: model => model.label},
    {heading: say('term.set'), value: model => say(`term.${model.set}`)},
    {heading: say('term.weight'), value: model => model.weight},
    {heading: say('term.kept'), value: model => model.counts[0]},
    {heading: say('term.rejected'), kind: 'prose', value: whyNot},
  ], models);
  addTable(figure.drawing, 'files', ['file', 'size', 'checksum'].map((key, c) => ({heading: say(`checks.${key}`), kind: c ? 'plain' : 'name', value: file => file[c]})), files);
  const source = figure.drawing.append('details').attr('class', 'source');
  source.append('summary').text(say('checks.study'));
  source.append('pre').text(study);
  figure.caption(say(`checks.${precision}`, {version, seed}), modelCount > models.length && say('checks.first_models', {n: models.length, all: count(modelCount)}),
                 settings.length > 0 && say('checks.settings', {settings: settings.join('; ')}), !sameNumerics && say('checks.other_version'));
}

addFigure('#trust', 'provenance', say('checks.provenance'), drawProvenance);
