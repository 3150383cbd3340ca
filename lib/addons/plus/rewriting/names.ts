/** A name that is safe in SQL on every database, bare or in quotes. */
const NAME = /^(?:[\p{L}_][\p{L}\d_$]*|(["`])[\p{L}\d_$ -]+\1)$/u;

export const isName = (value: unknown): value is string => typeof value === 'string' && NAME.test(value);

/** A name as SQL writes it, in lower case and without its quotes. */
export const bareName = (name: string): string => name.replace(/["`]/g, '').toLowerCase();
