import { types } from 'node:util';
import { BindingError } from '../../base/errors';
import { describeValue, isArray, isObject, isPlainObject } from '../../base/support/values';
import { isCollectionType, type JavaType } from '../../jvm/types/java-type';
import { MapEntry, Typed } from '../expression';
import type { TypeRegistry } from '../types/type-registry';
import { BUILT, BUILT_BY_HAND } from './decision-path';
import type { Evaluation } from './evaluation';
import type { ChoiceNode, ForeachNode, SqlNode } from './nodes';
import { certainParameters } from './parameter-limit';
import { pathTypesWithin, type PathTypes } from './path-types';
import { takeBuiltSql } from './statement-extension';

/** Evaluates a tree's expressions and notes their outcomes. It builds no text: `layOut` does, once for each outcome. */
export type Decide = (call: Evaluation) => void;

/** Where in a statement some nodes stand. */
export interface NodePosition {
  readonly inLoop: boolean;
  readonly pathTypes: PathTypes;
  readonly registry: TypeRegistry;
}

/** Undefined when the nodes are only text. */
export function compileDecisions(nodes: readonly SqlNode[], around: NodePosition): Decide | undefined {
  const steps = nodes.flatMap((node) => compileNode(node, around) ?? []);
  if (steps.length <= 1) return steps[0];
  return (call) => {
    for (let i = 0; i < steps.length; i++) steps[i]!(call);
  };
}

function compileNode(node: SqlNode, around: NodePosition): Decide | undefined {
  switch (node.kind) {
    case 'text':
      return undefined;
    case 'trim':
      return compileDecisions(node.body, around);
    case 'choice':
      return compileChoice(node, around);
    case 'foreach':
      return compileForeach(node, around);
    case 'substitution':
      return (call) => {
        for (let i = 0; i < node.expressions.length; i++) {
          call.location = node.places[i];
          const text = node.expressions[i]!.evaluateText(call);
          const built = takeBuiltSql();
          if (built?.sql === text) call.path = call.path.after(built.mayHoldValues ? BUILT_BY_HAND : BUILT);
          call.path = call.path.after(text);
        }
      };
    case 'bind':
      return (call) => {
        call.location = node.location;
        const { value, type } = opened(node.value.evaluate(call));
        call.assign(node.name, value, type);
        if (around.inLoop) call.fillSlot(value, type);
      };
  }
}

function opened(value: unknown): { value: unknown; type: JavaType | undefined } {
  return value instanceof Typed ? value : { value, type: undefined };
}

function compileChoice(node: ChoiceNode, around: NodePosition): Decide {
  const { branches } = node;
  const choices = [...branches.map((branch) => branch.body), node.otherwise ?? []];
  const bodies = choices.map((body) => compileDecisions(body, around));
  const counts = around.inLoop ? choices.map(certainParameters) : undefined;
  return (call) => {
    let chosen = 0;
    for (; chosen < branches.length; chosen++) {
      const branch = branches[chosen]!;
      call.location = branch.location;
      if (branch.test.test(call)) break;
    }
    if (counts) call.expectParameters(counts[chosen]!);
    call.path = call.path.after(chosen);
    bodies[chosen]?.(call);
  };
}

function compileForeach(node: ForeachNode, { pathTypes: outside, registry }: NodePosition): Decide {
  const { item, index } = node;
  const pathTypes = pathTypesWithin(node, outside, registry);
  const body = compileDecisions(node.body, { inLoop: true, pathTypes, registry });
  const perRound = certainParameters(node.body);
  return (call) => {
    call.location = node.location;
    const { value: collection, type } = opened(node.collection.evaluate(call));
    const keyType = type?.kind === 'map' ? type.key : undefined;
    const itemType = type?.kind === 'map' || isCollectionType(type) ? type.element : undefined;
    const { keys, items } = isArray(collection)
      ? { keys: undefined, items: collection }
      : entriesOf(collection, keyType, node);
    const rounds = items.length;
    call.expectParameters(rounds * perRound);
    call.path = call.path.after(rounds);
    if (rounds === 0) return;
    call.pathTypes = pathTypes;
    for (let round = 0; round < rounds; round++) {
      const entry = items[round] ?? null;
      const isEntry = typeof entry === 'object' && entry instanceof MapEntry;
      const key = isEntry ? entry.key : keys ? keys[round] : round;
      const value = isEntry ? entry.value : entry;
      const indexType = isEntry || keys ? keyType : undefined;
      if (index !== undefined) call.fillSlot(key, indexType);
      if (item !== undefined) call.fillSlot(value, itemType);
      if (!body) continue;
      if (index !== undefined) call.assign(index, key, indexType);
      if (item !== undefined) call.assign(item, value, itemType);
      body(call);
    }
    call.pathTypes = outside;
    if (index !== undefined) call.forget(index);
    if (item !== undefined) call.forget(item);
  };
}

function entriesOf(
  collection: unknown,
  keyType: JavaType | undefined,
  node: ForeachNode,
): { keys?: readonly unknown[]; items: readonly unknown[] } {
  if (collection === null && node.nullable) return { items: [] };
  if (types.isMap(collection)) return { keys: [...collection.keys()], items: [...collection.values()] };
  if (isObject(collection) && Symbol.iterator in collection) return { items: [...(collection as Iterable<unknown>)] };
  if (isPlainObject(collection)) {
    return { keys: Object.keys(collection).map((key) => asKey(key, keyType)), items: Object.values(collection) };
  }
  const advice =
    collection === null ? 'Pass it, or write nullable="true"' : 'Pass an array, a Set, a Map or a plain object';
  throw new BindingError(`<foreach collection="${node.collection.text}"> got ${describeValue(collection)}. ${advice}.`);
}

/** A plain object turns the numbers of a `Map<Integer, …>` into text. */
function asKey(key: string, type: JavaType | undefined): string | number {
  const isNumeric = type?.kind === 'scalar' && (type.scalar === 'integer' || type.scalar === 'float');
  return isNumeric && String(Number(key)) === key ? Number(key) : key;
}
