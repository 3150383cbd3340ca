import { builtInType } from '../../../jvm/types/built-in-types';
import type { ParamSpec, ReturnKind } from '../../../mapping/annotations';
import { arrayOf, orNull, type MethodSpec, type SourceFile } from '../../codegen';
import { parentsOf } from '../../java-reader/classes';
import { lastName } from '../../java-reader/syntax';
import { isPrimitive, OBJECT, spell, type Type } from '../../java-reader/types';
import { LIBRARY_TYPES, type Models } from '../models/models';
import { isPlusPage, isPlusWrapper } from '../plus/library';

export interface Parameter {
  readonly name: string;
  readonly type: Type;
  /** From `@Param`. */
  readonly label: string | undefined;
  /** An overload does without it. */
  readonly optional: boolean;
}

export interface Result {
  readonly kind: ReturnKind;
  /** The type of one row. */
  readonly row: Type;
  /** TypeScript. */
  readonly returns: string;
}

const BOUNDS =
  /^((org\.apache\.ibatis\.session\.|com\.github\.pagehelper\.Page)RowBounds|com\.baomidou\.mybatisplus\.plugins\.(Page|pagination\.Pagination))$/;

export const isHandler = ({ name }: Type): boolean => name === 'org.apache.ibatis.session.ResultHandler';
const isBounds = ({ name }: Type): boolean => BOUNDS.test(name);

/** Row bounds and result handlers are not part of a statement's parameter. */
export const isValue = ({ type }: { readonly type: Type }): boolean => !isBounds(type) && !isHandler(type);

/** Turns a Java method's parameter and return types into TypeScript, and into what the decorators must say. */
export class Signatures {
  constructor(
    private readonly models: Models,
    private readonly file: SourceFile,
  ) {}

  /** A select that is given a page and returns a list fills the page's total, and gives its rows. */
  ofSelect(type: Type, hasMapKey: boolean, parameters: readonly Parameter[]): Result {
    const text = (each: Type): string => this.models.typeScript(each, this.file);
    const [first = OBJECT, second = OBJECT] = type.arguments;
    const collection = this.#collection(type);
    if (type.name === 'void') return { kind: 'void', row: OBJECT, returns: 'Promise<void>' };
    if (type.name === 'org.apache.ibatis.cursor.Cursor')
      return { kind: 'cursor', row: first, returns: `AsyncIterable<${text(first)}>` };
    if (hasMapKey && builtInType(type.name)?.kind === 'map') {
      return { kind: 'map', row: second, returns: `Promise<Map<${text(first)}, ${text(second)}>>` };
    }
    const page = this.#page(type);
    if (page) return { kind: 'many', row: page.arguments[0] ?? OBJECT, returns: `Promise<${text(type)}>` };
    if (collection?.kind === 'set') return { ...collection, returns: `Promise<Set<${text(collection.row)}>>` };
    if (collection) {
      const kind = parameters.some((each) => this.#page(each.type)) ? 'list' : 'many';
      return { kind, row: collection.row, returns: `Promise<${arrayOf(text(collection.row))}>` };
    }
    const row = type.name === 'java.util.Optional' ? first : type;
    return { kind: 'one', row, returns: `Promise<${isPrimitive(row) ? text(row) : orNull(text(row))}>` };
  }

  ofWrite(type: Type): Result {
    const name = lastName(type.name).toLowerCase();
    const kind = name === 'void' || name === 'boolean' ? name : 'count';
    return { kind, row: OBJECT, returns: `Promise<${kind === 'count' ? 'number' : kind}>` };
  }

  parameters(parameters: readonly Parameter[]): MethodSpec['parameters'] {
    const { models, file } = this;
    return parameters.map(({ name, type, optional }, i) => {
      const isLeftOut = optional && parameters.slice(i).every((each) => each.optional);
      if (isBounds(type)) return { name, type: file.type('RowBounds'), optional: isLeftOut };
      if (isHandler(type)) {
        return {
          name,
          type: `${file.type('ResultHandler')}<${models.typeScript(type.arguments[0] ?? OBJECT, file)}>`,
          optional: isLeftOut,
        };
      }
      // Any page will do, as the select replaces its records.
      const text = isPlusPage(type) ? models.typeScript({ ...type, arguments: [] }, file) : this.#argument(type);
      // Java callers pass null to leave a condition out.
      const isCondition = isPlusWrapper(type) || models.use(type.name)?.isExample;
      const isNullable = !isPrimitive(type) && (parameters.filter(isValue).length > 1 || isCondition);
      return { name, type: isNullable ? orNull(text) : text };
    });
  }

  /** The arguments of `@Params`: none where the only parameter goes in as it is. */
  params(parameters: readonly Parameter[], sql: string, parameterType: string | undefined): ParamSpec[] {
    const values = parameters.filter(isValue);
    const [only] = values;
    if (only && values.length === 1 && only.label === undefined) {
      // Java offers a lone collection under its own name too.
      const isReadByName =
        this.#collection(only.type) &&
        ((!/^(list|collection|array)$/.test(only.name) && sql.includes(only.name)) || /\barg0\b/.test(sql));
      const simple = (name: string): string => name.replace(/.*[.$]/, '').toLowerCase();
      const isNamed = parameterType !== undefined && simple(parameterType) === simple(only.type.name);
      // Java goes by the argument, so a `parameterType` may well name another class.
      const isStale = parameterType !== undefined && !isNamed && !builtInType(parameterType) && !only.type.bound;
      const isDeclared =
        isStale ||
        (!isNamed && this.#isHandled(only.type)) ||
        (this.#needsDeclaring(only.type) && !(isNamed && this.#isModel(only.type)));
      if (!isReadByName) return isDeclared ? [{ type: this.models.javaType(only.type) }] : [];
    }
    return values.map(({ name, label = name, type }) =>
      this.#needsDeclaring(type) ? { name: label, type: this.models.javaType(type) } : label,
    );
  }

  /** A `Long` may be past 2^53, as the ids of MyBatis-Plus are. */
  #argument(type: Type): string {
    const isLong = (each: Type): boolean => /^(long|java\.lang\.Long|java\.math\.BigInteger)$/.test(spell(each));
    const collection = this.models.classes.entry(type.name) ? undefined : this.#collection(type);
    if (collection && isLong(collection.row))
      return collection.kind === 'set' ? 'Set<number | bigint>' : arrayOf('number | bigint');
    return isLong(type) ? 'number | bigint' : this.models.typeScript(type, this.file);
  }

  #page(type: Type): Type | undefined {
    return this.models.classes.lineage(type.bound ?? type).find((each) => isPlusPage(each.type))?.type;
  }

  /** An argument may come straight from a request, and only its declared type converts or refuses it. */
  #needsDeclaring(type: Type): boolean {
    const collection = this.#collection(type);
    if (collection) return this.#needsDeclaring(collection.row);
    const { name, arguments: inner } = type.bound ?? type;
    const builtIn = builtInType(LIBRARY_TYPES[name] ?? name);
    if (!builtIn) return this.#isModel(type);
    if (builtIn.kind === 'scalar') return builtIn.scalar !== 'any';
    // The keys of a plain object are text already.
    const isTextKey = (each: Type, at: number): boolean =>
      builtIn.kind === 'map' && at === 0 && each.name === 'java.lang.String';
    return inner.some((each, at) => !isTextKey(each, at) && this.#needsDeclaring(each));
  }

  /** A library's class has no shape, but where a type handler takes it, a lone argument of it is one value. */
  #isHandled({ name, bound }: Type): boolean {
    if (bound || builtInType(LIBRARY_TYPES[name] ?? name) || this.models.classes.entry(name)) return false;
    const handlers = this.models.classes
      .entries()
      .flatMap(parentsOf)
      .filter((each) => each.name.endsWith('TypeHandler'));
    return handlers.some(({ arguments: [handled] }) => lastName(handled?.name ?? '') === lastName(name));
  }

  #isModel(type: Type): boolean {
    const { name } = type.bound ?? type;
    if (this.models.classes.lineage(type.bound ?? type).some((each) => isPlusWrapper(each.type))) return false;
    return !builtInType(LIBRARY_TYPES[name] ?? name) && this.models.use(name)?.isExample === false;
  }

  #collection(type: Type): { kind: 'many' | 'set'; row: Type } | undefined {
    if (type.dimensions > 0) {
      return builtInType(spell(type)) ? undefined : { kind: 'many', row: { ...type, dimensions: type.dimensions - 1 } };
    }
    for (const { type: each } of this.models.classes.lineage(type.bound ?? type)) {
      const kind = builtInType(LIBRARY_TYPES[each.name] ?? each.name)?.kind;
      if (kind === 'list' || kind === 'set')
        return { kind: kind === 'set' ? kind : 'many', row: each.arguments[0] ?? OBJECT };
    }
    return undefined;
  }
}
