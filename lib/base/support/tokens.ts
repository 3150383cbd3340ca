/** Text around tokens: `texts` has one more entry than `tokens`. */
export interface Tokenized {
  readonly texts: string[];
  readonly tokens: string[];
}

/**
 * Splits at `${…}` or `#{…}`. A backslash before the opener, or before a `}` inside, makes it plain text and
 * is dropped. An opener that never closes is plain text too.
 */
export function splitTokens(source: string, opener: '${' | '#{'): Tokenized {
  const texts: string[] = [];
  const tokens: string[] = [];
  let text = '';
  let position = 0;
  for (let start = source.indexOf(opener); start >= 0; start = source.indexOf(opener, position)) {
    if (source[start - 1] === '\\') {
      text += source.slice(position, start - 1) + opener;
      position = start + 2;
      continue;
    }
    let end = source.indexOf('}', start + 2);
    while (end >= 0 && source[end - 1] === '\\') end = source.indexOf('}', end + 1);
    if (end < 0) break;
    texts.push(text + source.slice(position, start));
    tokens.push(source.slice(start + 2, end).replaceAll('\\}', '}'));
    text = '';
    position = end + 1;
  }
  texts.push(text + source.slice(position));
  return { texts, tokens };
}

export function replaceTokens(source: string, opener: '${' | '#{', replace: (token: string) => string): string {
  if (!source.includes(opener)) return source;
  const { texts, tokens } = splitTokens(source, opener);
  return texts.reduce((joined, text, i) => joined + replace(tokens[i - 1]!) + text);
}
