// The page's data, and its words and numbers in the reader's language.
// Names and labels from the study only ever enter the page as text.
'use strict';

const data = JSON.parse(document.getElementById('data').textContent);

d3.formatDefaultLocale({decimal: data.words['format.decimal'], thousands: data.words['format.thousands'], grouping: [3], currency: ['', '']});
const seen = value => value !== null && value !== undefined && isFinite(value);
const count = d3.format(',');
// Every digit that the page holds, or words for a value that is missing.
const inFull = value => seen(value) ? d3.format(',.6~r')(value) : say('format.missing');

// Fills in each {field}. A form that goes by a number follows the field `n`.
function say(key, fields = {}) {
  const text = data.words[key] ?? data.words[key + (fields.n === 1 ? '.one' : '.other')];
  return text.replace(/\{(\w+)\}/g, (whole, name) => name === 'n' ? count(fields.n) : fields[name]);
}

const percent = (share, decimals = 0) => say('format.percent', {number: d3.format(`.${decimals}~f`)(100 * share)});
const amount = value => !seen(value) ? '–' : d3.format(Math.abs(value) >= 100 ? ',.0f' : '.3~r')(value);
const tonnes = value => `${amount(value)}\u00a0${data.unit}`;
const quoted = text => say('format.quoted', {text});
const pair = (name, value) => say('format.pair', {name, value});
const sentences = (...parts) => parts.filter(Boolean).join(' ');
const shorten = (text, most) => text.length > most ? text.slice(0, Math.ceil(most / 2) - 1) + '…' + text.slice(-Math.floor(most / 2)) : text;

function inWords(items, most = Infinity) {
  if (items.length > most) return `${items.slice(0, most).join(', ')} ${say('format.more', {n: items.length - most})}`;
  return items.length < 2 ? items.join('') : say('format.and', {first: items.slice(0, -1).join(', '), last: items[items.length - 1]});
}

// A label, with the name by which the study and the program know it.
const withName = thing => thing.label === thing.name ? thing.name : `${thing.label} (${thing.name})`;
