/** Turns a cell's text, as the server prints it, into what its column's kind or reading takes. */
export type CellParser = (text: string) => unknown;

export const asText: CellParser = (text) => text;
export const asNumber: CellParser = (text) => Number(text);
export const asBoolean: CellParser = (text) => text === 't' || text === '1';

export const asBigInteger: CellParser = (text) => {
  const number = Number(text);
  return Number.isSafeInteger(number) ? number : BigInt(text);
};

/** Reads both `bytea_output` formats. */
export const asBytes: CellParser = (text) => {
  if (text.startsWith('\\x')) return Buffer.from(text.slice(2), 'hex');
  const unescape = (_all: string, code: string): string =>
    code === '\\' ? code : String.fromCharCode(parseInt(code, 8));
  return Buffer.from(text.replace(/\\(\\|\d{3})/g, unescape), 'latin1');
};

/** Reads `{1,NULL,"a b"}`, nested to any depth. Bounds in front, as in `[0:1]={…}`, are dropped. */
export function asArrayOf(parse: CellParser, delimiter: string): CellParser {
  return (text) => {
    let at = text.indexOf('{');
    const readQuoted = (): unknown => {
      const start = ++at;
      while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
      return parse(text.slice(start, at++).replace(/\\(.)/gs, '$1'));
    };
    const readBare = (): unknown => {
      const start = at;
      while (at < text.length && text[at] !== delimiter && text[at] !== '}') at++;
      const word = text.slice(start, at);
      return word === 'NULL' ? null : parse(word);
    };
    const readArray = (): unknown[] => {
      const items: unknown[] = [];
      for (at++; at < text.length && text[at] !== '}';) {
        items.push(text[at] === '{' ? readArray() : text[at] === '"' ? readQuoted() : readBare());
        if (text[at] === delimiter) at++;
      }
      at++;
      return items;
    };
    return readArray();
  };
}
