/** The prose of the Javadoc that ends just before `offset`, without its tags and markup. */
export function javadocBefore(source: string, offset: number): string | undefined {
  let end = offset;
  while (/\s/.test(source[end - 1] ?? '')) end--;
  if (!source.endsWith('*/', end)) return undefined;
  const start = source.lastIndexOf('/*', end - 3);
  if (source[start + 2] !== '*') return undefined;
  const prose = source
    .slice(start + 3, end - 2)
    .replace(/^[ \t]*\*+ ?/gm, '')
    .replace(/^\s*@\w[^]*/m, '')
    .replace(/\{@(?:code|link|linkplain|literal)\s+#?([^}]*)\}/g, '`$1`')
    .replace(/<\/?(?:p|br|b|i|em|pre|code)\s*\/?>/gi, '');
  return prose.replace(/\n\s*\n/g, '\n\n').trim() || undefined;
}
