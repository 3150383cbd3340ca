import type { SpellFunction } from '../function-escapes';

/** JDBC's functions that SQLite spells or means otherwise. Any other keeps its name, and SQLite refuses one that it lacks. */
const FORMS = new Map<string, readonly [open: string, separator: string, close: string]>([
  ['log', ['ln(', ',', ')']],
  ['ucase', ['upper(', ',', ')']],
  ['lcase', ['lower(', ',', ')']],
  ['length', ['length(rtrim(', ',', '))']],
  // SQLite's own concat passes over a null, which JDBC's gives back.
  ['concat', ['((', ') || (', '))']],
]);

/** SQLite's SQL for a `{fn name(…)}`. No argument moves, so the placeholders keep their order. */
export const spellFunction: SpellFunction = (name, args) => {
  const form = FORMS.get(name);
  return form && form[0] + args.join(form[1]) + form[2];
};
