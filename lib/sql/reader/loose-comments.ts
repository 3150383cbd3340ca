import { tokenize, type SqlToken } from './lexer';
import { readScript, type ReadScript, type UnreadScript } from './script';
import type { SqlSyntax } from './syntax';

/** What follows `--` in a difference such as `a--1`. */
const OPERAND = /^[\d.(?@]/;
/** No operand starts so: a condition that was commented out, a ruled line, or words in another script. */
const PROSE = /^(?:(?:and|or)\b|--|(?:\d+\.?)?[\u0080-\uffff])/i;

/**
 * Reads a script as `readScript` does, but takes `--note` and `//note` for comments. MyBatis-Plus's filters drop these
 * before the server sees them, so working mappers have them. The script's text has `-- note` in their place.
 */
export function readWithLooseComments(text: string, syntax: SqlSyntax): ReadScript | UnreadScript {
  const comments = looseCommentsIn(text, syntax);
  const verdicts = comments.map((comment) => verdictOn(comment, text, syntax));
  if (comments.length === 0 || verdicts.includes('code')) return readScript(text, syntax);
  const asWritten = verdicts.includes('either') ? readScript(text, syntax) : undefined;
  if (asWritten?.isRead) return asWritten;
  const stretches = [...comments, undefined].map((next, at) =>
    text.slice((comments[at - 1]?.start ?? -2) + 2, next?.start),
  );
  return readScript(stretches.join('-- '), syntax);
}

function looseCommentsIn(text: string, syntax: SqlSyntax): SqlToken[] {
  const loose = syntax.dashCommentNeedsSpace ? /--\S|\/\// : /\/\//;
  if (!loose.test(text)) return [];
  return tokenize(text, { ...syntax, dashCommentNeedsSpace: false, slashComments: true }).filter(
    ({ kind, start }) => kind === 'comment' && loose.exec(text.slice(start, start + 3))?.index === 0,
  );
}

/** To MySQL `a --b` is `a + b`, and PostgreSQL lets an extension have the operator `//`. */
function verdictOn({ start, end }: SqlToken, text: string, { grammar }: SqlSyntax): 'comment' | 'code' | 'either' {
  const before = text.slice(text.lastIndexOf('\n', start) + 1, start);
  const standsApart = /(?:^|,)$/.test(before.trimEnd());
  if (text[start] === '/') return standsApart || !grammar.slashOperator ? 'comment' : 'either';
  const rest = text.slice(start + 2, end);
  if (PROSE.test(rest)) return 'comment';
  if (OPERAND.test(rest)) return 'code';
  return standsApart ? 'comment' : 'either';
}
