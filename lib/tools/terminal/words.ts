/** `1 file`, `2 files`. */
export function count(amount: number, singular: string, plural = `${singular}s`): string {
  return `${amount} ${amount === 1 ? singular : plural}`;
}

/** Text from a file or a database, without the control characters that a terminal would obey. */
export function printable(text: string): string {
  return text.replace(/\r\n/g, '\n').replace(/[^\P{Cc}\n\t]/gu, '\ufffd');
}

/** The columns that text takes on a terminal, where East Asian characters take two. */
export function widthOf(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hangul}\u3000-\u30ff\uff01-\uff60\p{Emoji_Presentation}]/gu) ?? [];
  return [...text.replace(/\p{Mn}/gu, '')].length + wide.length;
}
