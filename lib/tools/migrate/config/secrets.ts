const SECRET_KEY = /(pass(word|wd|phrase)?|pwd|secret|token|credentials?|(secret|access|private|api)[-_.]?key)$/i;
const PLACEHOLDER = /^\$\{([^:{}]+)(:.*)?\}$/s;
/** Words of a key that say nothing about which password it is. */
const NOISE = /^(spring|datasource|data|source|dynamic|druid|hikari|tomcat|dbcp2?|master|primary|jdbc|db|database)$/i;

/** Spring lets a key be spelt in several ways. */
export const plain = (key: string): string => key.replace(/[-_]/g, '').toLowerCase();

/** Takes passwords out of configuration, and leaves the names of environment variables in their place. */
export class Secrets {
  readonly variables = new Set<string>();

  /** The keys that a secret takes its value from, whatever they are called. */
  readonly #sources = new Set<string>();

  /** Learns which of these keys hold a secret for another one. Call it before their values are asked for. */
  follow(properties: readonly { name: string; value: string }[]): void {
    for (let known = -1; known < this.#sources.size;) {
      known = this.#sources.size;
      for (const { name, value } of properties) if (this.#isSecret(name)) this.#noteSource(value);
    }
  }

  value(key: string, value: string): string {
    if (!this.#isSecret(key)) return this.#inUrls(value);
    this.#noteSource(value);
    const [, name, fallback] = PLACEHOLDER.exec(value.trim()) ?? [];
    if (value.trim() === '' || /^(true|false)$/.test(value) || (name && (fallback ?? ':') === ':')) return value;
    // A placeholder's default is a password too.
    return this.#placeholder(name ?? variableFor(key));
  }

  /** Works on the text, so that the rest of the file stays as it is and comments lose their passwords too. */
  xml(text: string): string {
    const quoted = (key: string, attribute: string): string =>
      attribute.replace(/(["'])([^]*)\1$/, (_, quote: string, value: string) => quote + this.value(key, value) + quote);
    const keyOf = (tag: string): string => /\s(?:name|key)\s*=\s*["']([^"']*)/.exec(tag)?.[1] ?? '';
    const withAttributes = text.replace(/<[\w:-]+\s(?:[^<>"']|"[^"]*"|'[^']*')*>/g, (tag) =>
      tag.replace(/([\w:.-]+)\s*=\s*(?:"[^"]*"|'[^']*')/g, (attribute, name: string) =>
        quoted(name === 'value' ? keyOf(tag) : name.replace(/^\w+:/, ''), attribute),
      ),
    );
    return withAttributes.replace(
      /(<[\w:-]+\s[^<>]*[^/<>]>(?:\s*<(?:\w+:)?value>)?)(\s*<!\[CDATA\[[^]*?\]\]>\s*|[^<]+)(?=<\/)/g,
      (_, tags: string, content: string) => tags + this.value(keyOf(tags), content),
    );
  }

  #isSecret(key: string): boolean {
    return SECRET_KEY.test(key) || this.#sources.has(plain(key));
  }

  #noteSource(value: string): void {
    const name = PLACEHOLDER.exec(value.trim())?.[1];
    if (name !== undefined) this.#sources.add(plain(name));
  }

  #inUrls(text: string): string {
    // The URL may be a placeholder's default, whose closing brace is no part of a password.
    const [, head, fallback] = /^(\$\{[^:{}]+:)([^{}]*)\}$/.exec(text) ?? [];
    if (fallback !== undefined) return `${head}${this.#inUrls(fallback)}}`;
    const hide = (_: string, before: string, secret: string): string => before + this.value('password', secret);
    const hideNamed = (_: string, before: string, key: string, secret: string): string =>
      before + this.value(key.replace(/^pwd$/i, 'password'), secret);
    return text
      .replace(/((?:^|[?&;,(])\s*([\w.]*(?:password|pwd))\d?=)(\$\{[^}]*\}|[^&;\s\]]+)/gi, hideNamed)
      .replace(/(:\/\/[^\s:/@]*:|jdbc:oracle:\w+:\w+\/)([^\s/]+)(?=@)/g, hide);
  }

  #placeholder(variable: string): string {
    this.variables.add(variable);
    return `\${${variable}}`;
  }
}

/** `spring.datasource.password` gives DB_PASSWORD, and `spring.datasource.slave.password` DB_SLAVE_PASSWORD. */
function variableFor(key: string): string {
  const words = key.split(/[^A-Za-z0-9]+|(?<=[a-z])(?=[A-Z])/).filter((word) => word !== '' && !NOISE.test(word));
  const name = ['DB', ...words].join('_').toUpperCase();
  // Spring would take the variable for the key itself, and go round in a circle.
  return key.replace(/[-_]/g, '').toUpperCase() === name.replaceAll('_', '') ? `${name}_VALUE` : name;
}
