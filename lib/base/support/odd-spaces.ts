/** A character that looks like a space, or like nothing, but is no white space to SQL or YAML. Pasting brings them. */
export const ODD_SPACE = /[\u00a0\u1680\u2000-\u200b\u202f\u205f\u2060\u3000\ufeff]/;

const NAMES: Readonly<Record<string, string>> = {
  '\u00a0': 'a no-break space',
  '\u202f': 'a narrow no-break space',
  '\u3000': 'a full-width space',
  '\u200b': 'a zero-width space',
  '\u2060': 'a zero-width no-break space',
  '\ufeff': 'a zero-width no-break space',
};

/** `a no-break space (U+00A0)`. */
export function nameOfOddSpace(character: string): string {
  const code = character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
  return `${NAMES[character] ?? 'a typographic space'} (U+${code})`;
}
