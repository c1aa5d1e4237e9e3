// What both kinds of opening share.
'use strict';

function addNotes(parent, notes, inEnglish) {
  if (!notes.length && !inEnglish.length) return;
  const box = parent.append('aside').attr('id', 'notes');
  box.append('h3').text(say('decision.notes'));
  for (const note of notes) box.append('p').text(note);
  for (const note of inEnglish) box.append('p').attr('lang', 'en').text(note);
  if (data.language !== 'en') box.append('p').attr('class', 'note').text(say('decision.notes_in_english'));
}
