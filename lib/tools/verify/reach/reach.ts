import { formatLocation, type SourceLocation } from '../../../base/errors';
import { ownDeclarationOf } from '../../../mapping/annotations/declarations';
import { mapperClassOf } from '../../../mapping/annotations/mapper-class';
import { SqlTemplate } from '../../../mapping/dynamic-sql/template';
import type { Statement } from '../../../mapping/mapper/statement';
import type { Class } from '../../../base/support/values';
import type { Project } from '../../project/project';
import type { Verdict } from '../verdict';
import { watchBranches, type Side } from './branches';

export interface Unreached {
  readonly kind: 'method' | 'statement' | 'branch';
  /** The method's or the statement's, with its namespace. */
  readonly id: string;
  readonly location: SourceLocation;
  /** Which side of a branch it is. */
  readonly description?: string;
}

export interface Coverage {
  readonly totals: Record<Unreached['kind'], { readonly reached: number; readonly all: number }>;
  /** In the order of their files and lines. It leaves out what goes without saying, as the branches of a statement that it lists. */
  readonly unreached: readonly Unreached[];
}

/** Keeps track of the methods, statements and branches that calls have reached. Only a call that was judged counts. */
export class Reach {
  readonly #methods = new Map<string, SourceLocation>();
  readonly #statements = new Map<string, { readonly location: SourceLocation; readonly sides: Map<string, Side> }>();
  readonly #reachedMethods = new Set<string>();
  /** Statements by their ids. */
  readonly #reached = new Set<string | Side>();
  /** What the call that is under way has reached. */
  readonly #pending = new Set<string | Side>();
  readonly #pendingMethods = new Set<string>();

  /** Call it for each loading of the mappers, before they are called. What a base class such as BaseMapper supplies is left out. */
  watch({ configuration: { mappers } }: Project): void {
    const { statements } = mappers.catalog;
    for (const { id, location, source, keys, isBuiltIn } of statements.values()) {
      if (isBuiltIn) continue;
      const nodes = [source, keys?.select?.source].flatMap((each) => (each instanceof SqlTemplate ? each.nodes : []));
      const sides = this.#statements.get(id)?.sides ?? new Map<string, Side>();
      this.#statements.set(id, { location, sides });
      const firstLoaded = new Map<Side, Side>();
      for (const [at, side] of watchBranches(nodes, (taken) => this.#pending.add(firstLoaded.get(taken)!)).entries()) {
        const key = `${at} ${formatLocation(side.location)}`;
        if (!sides.has(key)) sides.set(key, side);
        firstLoaded.set(side, sides.get(key)!);
      }
    }
    for (const type of mappers.classes) {
      const { namespaces, methods } = mapperClassOf(type);
      const classLocation = ownDeclarationOf(type).mapper!.location;
      const bodies = methodsWithBodies(type);
      for (const name of new Set([...methods.keys(), ...bodies])) {
        const id = `${namespaces[0]}.${name}`;
        const statement = statements.get(id);
        if (statement?.isBuiltIn) continue;
        // Java's name for it may be that of another overload, or of the default method that calls it.
        if (bodies.includes(name) && !this.#methods.has(id))
          watchMethod(type, name, () => this.#pendingMethods.add(id));
        this.#methods.set(id, statement?.location ?? classLocation);
      }
    }
  }

  rendered({ id }: Statement): void {
    this.#pending.add(id);
  }

  /** Ends the call that was under way. */
  settle({ outcome, method }: Verdict): void {
    if (outcome !== 'unjudged' && outcome !== 'unreadable') {
      for (const each of this.#pending) this.#reached.add(each);
      for (const each of this.#pendingMethods) this.#reachedMethods.add(each);
      if (method !== undefined && this.#methods.has(method)) this.#reachedMethods.add(method);
    }
    this.#pending.clear();
    this.#pendingMethods.clear();
  }

  coverage(): Coverage {
    const totals = {
      method: { reached: 0, all: 0 },
      statement: { reached: 0, all: 0 },
      branch: { reached: 0, all: 0 },
    };
    const unreached: Unreached[] = [];
    const note = (each: Unreached, isReached: boolean, isListed: boolean): void => {
      totals[each.kind].all++;
      if (isReached) totals[each.kind].reached++;
      else if (isListed) unreached.push(each);
    };
    // A method whose statement ran was called by another method, or it is a nested select's.
    const isCalled = (id: string): boolean => this.#reachedMethods.has(id) || this.#reached.has(id);
    for (const [id, location] of this.#methods) note({ kind: 'method', id, location }, isCalled(id), true);
    for (const [id, { location, sides }] of this.#statements) {
      const isReached = this.#reached.has(id);
      note({ kind: 'statement', id, location }, isReached, !this.#methods.has(id) || isCalled(id));
      for (const side of sides.values()) note({ kind: 'branch', id, ...side }, this.#reached.has(side), isReached);
    }
    unreached.sort(({ location: a }, { location: b }) => a.file.localeCompare(b.file, 'en') || a.line - b.line);
    return { totals, unreached };
  }
}

/** Java's default methods. */
function methodsWithBodies(type: Class): string[] {
  return Object.entries(Object.getOwnPropertyDescriptors(type.prototype))
    .filter(([name, { value }]) => name !== 'constructor' && typeof value === 'function')
    .map(([name]) => name);
}

function watchMethod(type: Class, name: string, onCall: () => void): void {
  const methods = type.prototype as Record<string, (...args: unknown[]) => unknown>;
  methods[name] = new Proxy(methods[name]!, {
    apply(method, self, args: unknown[]) {
      onCall();
      return method.apply(self, args);
    },
  });
}
