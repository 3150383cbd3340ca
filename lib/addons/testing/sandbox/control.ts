import { TransactionError } from '../../../base/errors';
import type { Dialect } from '../../../drivers/connection';
import { commandsOf, type Command } from '../../../sql/reader/commands';
import { effectsOf } from '../../../sql/reader/effects';
import { unquoted, wordsOf } from '../../../sql/reader/words';

/** A statement that begins or ends a transaction or a savepoint. */
export type Control =
  | { readonly kind: 'begin' | 'commit' | 'rollback' }
  | { readonly kind: 'savepoint' | 'release' | 'rollbackTo'; readonly name: string };

const CONTROL_VERBS = new Set(['begin', 'start', 'commit', 'end', 'rollback', 'abort', 'savepoint', 'release', 'xa']);
const FILLERS = new Set(['work', 'transaction', 'deferred', 'immediate', 'exclusive']);

/** Undefined for ordinary SQL. Throws for SQL that would end the sandbox's own transaction. */
export function readControl(sql: string, { productName, syntax }: Dialect): Control | undefined {
  const { handlesRows, commitsImplicitly } = effectsOf(sql, syntax);
  if (handlesRows) return undefined;
  const commands = commandsOf(wordsOf(sql, syntax), syntax);
  const control = commands.length === 1 ? controlOf(commands[0]!) : undefined;
  if (control) return control;
  if (
    commands.some(
      ({ verb, words }) => CONTROL_VERBS.has(verb) || (verb === 'prepare' && words[1]?.key === 'transaction'),
    )
  )
    throw new TransactionError(
      'In a sandbox, SQL may begin or end a transaction only by a plain statement of its own.',
    );
  if (commitsImplicitly) {
    throw new TransactionError(
      `On ${productName} this statement commits, so a sandbox could not undo it. Run it before the sandbox begins.`,
    );
  }
  return undefined;
}

function controlOf({ verb, words }: Command): Control | undefined {
  const rest = words.slice(1).filter(({ key }) => !FILLERS.has(key) && key !== 'savepoint');
  const name = rest.length > 0 ? unquoted(rest.at(-1)!).toLowerCase() : undefined;
  if (name === undefined) {
    if (verb === 'begin' || verb === 'start') return { kind: 'begin' };
    if (verb === 'commit' || verb === 'end') return { kind: 'commit' };
    return verb === 'rollback' || verb === 'abort' ? { kind: 'rollback' } : undefined;
  }
  if (verb === 'rollback' && rest.length === 2 && rest[0]!.key === 'to') return { kind: 'rollbackTo', name };
  return rest.length === 1 && (verb === 'savepoint' || verb === 'release') ? { kind: verb, name } : undefined;
}
