import { isScalar, type Awaitable, type Row } from '../../../base/support/values';
import type { BatchResult } from '../../../runtime/session/sql-session';
import { isBlank, keyOf } from '../entities/entity';
import type { EntityBatch, BatchSession } from './batch';
import type { Gateway } from './gateway';

// The writes that BaseMapper and Service share.

export const DEFAULT_BATCH_SIZE = 1000;

/** Says whether an entity is to be inserted rather than updated. */
export type InsertTest<T> = (session: BatchSession, entity: T) => Awaitable<boolean>;

export function insertAll(gateway: Gateway, entities: Iterable<unknown>, size: unknown): Promise<BatchResult[]> {
  const insert = gateway.statement('insert');
  return gateway.inBatches('insert', checked(gateway, 'insert', entities), size, (batch, entity) =>
    batch.write(insert, entity),
  );
}

export function updateAll(gateway: Gateway, entities: Iterable<unknown>, size: unknown): Promise<BatchResult[]> {
  const all = checked(gateway, 'updateById', entities);
  return gateway.inBatches('updateById', all, size, (batch, entity) => update(gateway, batch, entity));
}

export function insertOrUpdateAll<T>(
  gateway: Gateway,
  entities: Iterable<T>,
  size: unknown,
  isNew?: InsertTest<T>,
): Promise<BatchResult[]> {
  const [insert, selectById] = [gateway.statement('insert'), gateway.statement('selectById')];
  const isMissing = async (session: BatchSession, entity: object): Promise<boolean> => {
    const id = idOf(gateway, 'insertOrUpdate', entity);
    return isBlank(id) || (await session.selectList(selectById.id, id)).length === 0;
  };
  return gateway.inBatches(
    'insertOrUpdate',
    checked(gateway, 'insertOrUpdate', entities),
    size,
    async (batch, entity) =>
      (await (isNew ?? isMissing)(batch, entity))
        ? gateway.asMethod('insert', () => batch.write(insert, entity))
        : gateway.asMethod('updateById', () => update(gateway, batch, entity)),
    (entity) => (!isNew && isBlank(keyOf(gateway.entity).valueIn(entity)) ? 'insert' : undefined),
  );
}

function update(gateway: Gateway, batch: EntityBatch, entity: object): Promise<void> {
  const statement = gateway.statement('updateById');
  idOf(gateway, 'updateById', entity);
  return batch.write(statement, gateway.parameterFor(statement, { et: entity }));
}

function checked<T>(gateway: Gateway, method: string, entities: Iterable<T>): (T & object)[] {
  return gateway.checkList(method, entities).map((entity) => gateway.checkRow(method, entity));
}

/** Takes an entity or its id. */
export function idOf(gateway: Gateway, method: string, given: unknown): unknown {
  return gateway.checkId(
    method,
    isScalar(given) ? given : keyOf(gateway.entity).valueIn(gateway.checkEntity(method, given)),
  );
}

/** An entity for a logical delete to fill. Undefined where deleting fills nothing. */
export function entityToFill({ entity }: Gateway): Row | undefined {
  const { logic, hasFills, type } = entity;
  return logic && hasFills.update ? ((type.class ? new type.class() : {}) as Row) : undefined;
}
