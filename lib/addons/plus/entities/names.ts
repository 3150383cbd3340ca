/** Puts an underscore before every capital, so `homeURL` becomes `home_u_r_l`. */
export function underscored(name: string): string {
  return name.replace(/(?<!^)\p{Lu}/gu, '_$&').toLowerCase();
}

export function withoutQuotes(name: string): string {
  if (!/^[`"'[].*[`"'\]]$/s.test(name)) return name;
  const quote = name.at(-1)!;
  return name.slice(1, -1).replaceAll(quote + quote, quote);
}

/** Fills a format such as `"%s"`, as Java's `String.format` does. An empty one leaves the first value as it is. */
export function formatted(format: string | undefined, ...values: [string, ...string[]]): string {
  let next = 0;
  const fill = (mark: string, position: string | undefined): string =>
    mark === '%%' ? '%' : (values[position ? Number(position) - 1 : next++] ?? mark);
  return format ? format.replace(/%%|%(?:(\d)\$)?s/g, fill) : values[0];
}
