import type { Problems, SourceLocation } from '../../base/errors';
import { simpleName } from '../../jvm/types/built-in-types';

/** MyBatis's `<typeAliases>`: short names for Java classes, in any letter case. */
export class Aliases {
  readonly #names = new Map<string, string>();

  add(alias: string, javaName: string, problems: Problems, location?: SourceLocation): void {
    const earlier = this.#names.get(alias.toLowerCase());
    if (earlier !== undefined && earlier !== javaName) {
      problems.error('duplicate-alias', `The alias "${alias}" already stands for ${earlier}. Rename one.`, location);
    } else {
      this.#names.set(alias.toLowerCase(), javaName);
    }
  }

  /** The Java name behind an alias; any other name is unchanged. */
  resolve(name: string): string {
    return this.#names.get(name.toLowerCase()) ?? name;
  }

  /** The key under which `standIns` holds the class that `name` means. Either may be a Java name or an alias. */
  keyIn(standIns: object, name: string): string | undefined {
    if (Object.hasOwn(standIns, name)) return name;
    const wanted = this.#canonical(name);
    const keys = Object.keys(standIns);
    // Under `<package>`, a class's alias is its simple name.
    const bySimpleName = (key: string): boolean => {
      const offered = this.#canonical(key);
      if (offered.includes('.') && wanted.includes('.')) return false;
      return simpleName(offered).toLowerCase() === simpleName(wanted).toLowerCase();
    };
    return keys.find((key) => this.#canonical(key) === wanted) ?? keys.find(bySimpleName);
  }

  standIn<T>(standIns: Readonly<Record<string, T>>, name: string): T | undefined {
    const key = this.keyIn(standIns, name);
    return key === undefined ? undefined : standIns[key];
  }

  #canonical(name: string): string {
    return this.resolve(name).replaceAll('$', '.');
  }
}
