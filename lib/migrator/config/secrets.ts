const SECRET_KEY = /(pass(word|wd|phrase)?|pwd|secret|token|credentials?|(secret|access|private|api)[-_.]?key)$/i;
const PLACEHOLDER = /^\$\{([^:{}]+)(:.*)?\}$/s;
/** Words of a key that say nothing about which password it is. */
const NOISE = /^(spring|datasource|data|source|dynamic|druid|hikari|tomcat|dbcp2?|master|primary|jdbc|db|database)$/i;

/** Takes passwords out of configuration, and leaves the names of environment variables in their place. */
export class Secrets {
  readonly variables = new Set<string>();

  value(key: string, value: string): string {
    if (!SECRET_KEY.test(key)) return this.#inUrls(value);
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

  #inUrls(text: string): string {
    const hide = (_: string, before: string, secret: string): string => before + this.value('password', secret);
    return text
      .replace(/((?:^|[?&;,(])\s*(?:password|pwd)\d?=)(\$\{[^}]*\}|[^&;\s\]]+)/gi, hide)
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
