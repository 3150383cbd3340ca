import { simpleName } from '../../../jvm/types/built-in-types';
import { hasExactShape, type BeanType, type JavaType, type ScalarKind } from '../../../jvm/types/java-type';
import type { Column } from '../../../mapping/types/columns';
import { NATURAL_SCALARS } from '../../../mapping/types/read-cells';
import type { Environment } from '../../../runtime/config/create-environment';
import { arrayOf, NameScope, orNull, pascalCase, propertyKey, stringLiteral } from '../../codegen';
import { SCALAR_TYPES } from '../../codegen/java-types';
import { typeOfJdbcType } from '../study/study';

export interface Member {
  readonly type: string;
  readonly optional: boolean;
}

export function objectType(members: ReadonlyMap<string, Member>, open = false): string {
  const lines = [...members].map(
    ([name, { type, optional }]) => `${propertyKey(name)}${optional ? '?' : ''}: ${type};`,
  );
  if (open) lines.push('[property: string]: unknown;');
  return lines.length === 0 ? 'object' : `{ ${lines.join(' ')} }`;
}

export function unionOf(types: readonly string[]): string {
  return types.includes('unknown') ? 'unknown' : [...new Set(types)].join(' | ');
}

/** The named types of the declarations, and the TypeScript for what a select gives. */
export class ModelTypes {
  readonly #names = new NameScope([
    'DeclaredStatements',
    'Value',
    'Also',
    'Many',
    'ReadonlySet',
    'ReadonlyMap',
    'Uint8Array',
  ]);
  readonly #named = new Map<unknown, string>();
  readonly declarations: string[] = [];

  constructor(private readonly environment: Environment) {}

  /** Declares a type once for each `key`. `write` may refer to it. */
  named(key: unknown, wishes: [string, ...string[]], write: () => string): string {
    let name = this.#named.get(key);
    if (name === undefined) {
      this.#named.set(key, (name = this.#names.claim(...wishes)));
      const type = write();
      this.declarations.push(`export type ${name} = ${type};`);
    }
    return name;
  }

  ofScalar(scalar: ScalarKind): string {
    const { bigIntegers } = this.environment.settings;
    // As in a migrated folder, a long is the number that it is up to 2^53.
    return scalar !== 'long' ? SCALAR_TYPES[scalar] : bigIntegers === 'auto' ? 'number' : bigIntegers;
  }

  ofColumn({ kind }: Pick<Column, 'kind'>): string {
    return kind === 'array' ? 'unknown[]' : this.ofScalar(NATURAL_SCALARS[kind]);
  }

  /** With no Java type, the column's own type decides, which a `jdbcType` tells only for some. */
  ofJdbcType(jdbcType = ''): string {
    if (jdbcType === 'DATE') return 'string | Date';
    if (/^(TINYINT|BIT|BOOLEAN)$/.test(jdbcType)) return 'number | boolean';
    return this.ofType(typeOfJdbcType(jdbcType));
  }

  ofType(type: JavaType | undefined): string {
    switch (type?.kind) {
      case 'scalar':
        return this.ofScalar(type.scalar);
      case 'enum':
        return this.named(type, [nameFor(type)], () => type.constants.map(stringLiteral).join(' | ') || 'never');
      case 'list':
        return arrayOf(this.ofType(type.element));
      case 'set':
        return `Set<${this.ofType(type.element)}>`;
      case 'map':
        return 'Record<string, unknown>';
      default:
        return type?.shape?.properties ? this.#ofShape(type) : 'unknown';
    }
  }

  /** Each property is optional, since a select fills only those that it has columns for. */
  #ofShape(type: BeanType): string {
    return this.named(type, [nameFor(type), pascalCase(type.name)], () => {
      const members = Object.keys(type.shape?.properties ?? {}).map((name) => {
        const property = this.environment.types.propertyType(type, name);
        return [name, { type: orNull(this.ofType(property)), optional: true }] as const;
      });
      return objectType(new Map(members), !hasExactShape(type));
    });
  }
}

export function nameFor({ name }: JavaType): string {
  return pascalCase(simpleName(name));
}
