import { PASTED, standsForValue } from '../../study/sql-words';
import type { Study } from '../../study/study';
import { finding, type Finding } from '../finding';

const PLAIN_PATH = /^[\p{L}_][\p{L}\p{N}_.[\]]*$/u;
const JOIN = "join it to the text with <bind>, concat('%', #{…}) or ||";

export function* needlessSubstitutions({ sql: { words }, statement }: Study): Iterable<Finding> {
  // These take no parameters.
  if (statement.statementType === 'STATEMENT' || /^(create|alter|drop|comment|show)$/.test(words[0]?.lower ?? ''))
    return;
  for (const [at, word] of words.entries()) {
    const isQuoted = word.kind === 'string';
    if (!isQuoted && !(word.text === PASTED && standsForValue(words, at))) continue;
    for (const { opener, content, location } of word.holes) {
      const name = content.trim();
      if (opener !== '$' || !PLAIN_PATH.test(name)) continue;
      const isList = words[at - 2]?.lower === 'in' && words[at + 1]?.text === ')' && !isQuoted;
      const fix = isList
        ? 'Pass an array, and bind its items with <foreach>.'
        : isQuoted
          ? `Write #{${name}} without the quotes${word.text.length > 3 ? `, and ${JOIN}` : ''}.`
          : `Write #{${name}}.`;
      yield finding(
        'needless-substitution',
        location,
        `\${${name}} pastes a value into the SQL, where it could be bound.`,
        fix,
      );
    }
  }
}

export function* quotedPlaceholders({ sql }: Study): Iterable<Finding> {
  for (const { kind, holes, text } of [...sql.words, ...sql.comments]) {
    if (kind !== 'string' && kind !== 'quotedName' && kind !== 'comment') continue;
    for (const { opener, content, location } of holes) {
      if (opener !== '#') continue;
      const [place, fix] =
        kind === 'comment'
          ? ['an SQL comment', 'Remove it, or use an XML comment.']
          : ['quotes', `Take it out of the quotes${text.length > 3 ? `, and ${JOIN}` : ''}.`];
      const message = `#{${content}} is inside ${place}, so its value has no ? to be bound to.`;
      yield finding('quoted-placeholder', location, message, fix);
    }
  }
}
