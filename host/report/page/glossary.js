// What the measures, the procedures and the operating models are.
'use strict';

function addGlossary(id, title, columns, items) {
  if (!items.length) return;
  const part = d3.select('#glossary').append('details').attr('id', id).property('open', items.length <= 12 && !narrowScreen.matches);
  part.append('summary').append('h3').text(title);
  addTable(part, id, columns.filter(column => items.some(column.value)), items);
}

const meaningColumn = value => ({heading: say('glossary.meaning'), kind: 'prose', value});

d3.select('#glossary').append('p').text(sentences(say('glossary.introduction'), say('glossary.terms')));
if (data.procedures) {
  addGlossary('definitions', say('glossary.metrics'), [
    labelColumn(say('term.metric')), meaningColumn(metric => metric.description),
    {heading: say('glossary.formula'), kind: 'code', value: metric => metric.formula},
    {heading: say('glossary.summary'), value: metric => metric.summary},
    {heading: say('glossary.better'), value: metric => say(metric.higher ? 'glossary.higher' : 'glossary.lower')},
  ], data.metrics);
  addGlossary('procedures', say('glossary.procedures'), [labelColumn(say('term.procedure')), meaningColumn(procedure => procedure.outlook.description)],
              data.procedures.filter(procedure => procedure.outlook));
}
addGlossary('assumptions', say('glossary.models'), [
  labelColumn(say('glossary.assumption'), own => own.label.endsWith(own.name) ? '' : own.name),
  {heading: say('term.set'), value: own => say(own.isTest ? 'term.robustness' : 'term.reference')},
  meaningColumn(own => own.description),
  {heading: say('glossary.changes'), kind: 'code', value: own => own.changes},
], data.assumptions);
