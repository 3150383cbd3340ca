import { isInheritedName } from '../../../base/support/properties';
import { trimValue } from '../../../jvm/types/accessors';
import type { Builder, Field } from './object-plan';

let mayGenerate = true;

/**
 * Code for one list of fields, which makes a plain object several times faster than a loop can. Names enter it only as
 * JSON strings. It calls a constructor for the reason under "Speed" in docs/architecture.md.
 * Undefined where the fields need more than that, or where the process forbids generated code.
 */
export function generateBuilder(fields: readonly Field[]): Builder | undefined {
  const names = fields.map(({ target }) => target.name);
  const arePlain = fields.every(({ target }) => target.isDirect && !target.setter && !isInheritedName(target.name));
  if (!mayGenerate || !arePlain || fields.length === 0 || new Set(names).size < names.length) return undefined;

  const keys = names.map((name) => JSON.stringify(name));
  const reads = fields.map(({ index, read, target }, i) => {
    const converted = read ? ` ${read.readsNull ? '' : `if (v${i} !== null) `}v${i} = read${i}(v${i});` : '';
    return `let v${i} = row[${index}];${converted}${target.isTrimmed ? ` v${i} = trim(v${i});` : ''}`;
  });
  const values = fields.map((_, i) => `v${i}`).join(', ');
  const make = fields[0]!.target.keepsNull
    ? `return new Made(${values});`
    : `const made = {}; ${keys.map((key, i) => `if (v${i} !== null) made[${key}] = v${i};`).join(' ')} return made;`;
  const code = `'use strict';
    ${fields.map(({ read }, i) => (read ? `const read${i} = readers[${i}];` : '')).join('')}
    const Made = (0, function (${values}) { ${keys.map((key, i) => `this[${key}] = v${i};`).join(' ')} });
    Made.prototype = Object.prototype;
    return function buildRow(row, keepEmpty) {
      ${reads.join('\n')}
      if (${fields.map((_, i) => `v${i} === null`).join(' && ')} && !keepEmpty) return null;
      ${make}
    };`;
  try {
    const make = Reflect.construct(Function, ['readers', 'trim', code]) as (...values: unknown[]) => Builder;
    return make(
      fields.map(({ read }) => read),
      trimValue,
    );
  } catch {
    // The runtime forbids code from strings. The builder that needs none gives the same objects.
    mayGenerate = false;
    return undefined;
  }
}
