import { BatisError, keepNames } from './batis-error';

/** An OGNL expression can't be read or evaluated. */
export class ExpressionError extends BatisError {
  readonly code = 'BATIS_EXPRESSION';
}

/** The call does not fit the mappers: an unknown statement, a missing argument, a malformed `#{}`. */
export class BindingError extends BatisError {
  readonly code = 'BATIS_BINDING';
}

/**
 * A `${}` value would change the statement's structure.
 *
 * @example
 * const status = await session.selectList('shop.UserMapper.sorted', { orderBy: 'name; drop table users' }).then(
 *   () => 200,
 *   (error) => (error instanceof UnsafeSubstitutionError ? 400 : Promise.reject(error)),
 * );
 */
export class UnsafeSubstitutionError extends BatisError {
  readonly code = 'BATIS_UNSAFE_SUBSTITUTION';
}

/** A value can't be converted between its JavaScript and its SQL type. */
export class ConversionError extends BatisError {
  readonly code = 'BATIS_CONVERSION';
}

/** The rows do not fit the result map. */
export class MappingError extends BatisError {
  readonly code = 'BATIS_MAPPING';
}

/**
 * One row was asked for, and several came.
 *
 * @example
 * await session.selectOne('shop.UserMapper.search', { name: 'Ann' }).catch((error) => {
 *   throw error instanceof TooManyResultsError ? new Error('Several users have that name.') : error;
 * });
 */
export class TooManyResultsError extends BatisError {
  readonly code = 'BATIS_TOO_MANY_RESULTS';
}

/** A session or factory was used after it closed, or in a way that it does not allow. */
export class SessionError extends BatisError {
  readonly code = 'BATIS_SESSION';
}

/** A transaction can't start, go on or commit. Its work is not stored. */
export class TransactionError extends BatisError {
  readonly code = 'BATIS_TRANSACTION';
}

/**
 * An update found no row with its entity's version. `optimisticLocker({ throwOnConflict: true })` throws it.
 *
 * @example
 * await users.updateById(user).catch((error) => {
 *   throw error instanceof OptimisticLockError ? new Error('Someone else changed it first.') : error;
 * });
 */
export class OptimisticLockError extends BatisError {
  readonly code = 'BATIS_OPTIMISTIC_LOCK';
}

/** A second-level cache failed, or a result can't be stored in it. */
export class CacheError extends BatisError {
  readonly code = 'BATIS_CACHE';
}

/** Input is past one of the documented limits. */
export class LimitError extends BatisError {
  readonly code = 'BATIS_LIMIT';
}

/** A database, feature or optional package is not available. */
export class UnsupportedError extends BatisError {
  readonly code = 'BATIS_UNSUPPORTED';
}

keepNames({
  ExpressionError,
  BindingError,
  UnsafeSubstitutionError,
  ConversionError,
  MappingError,
  TooManyResultsError,
  SessionError,
  TransactionError,
  OptimisticLockError,
  CacheError,
  LimitError,
  UnsupportedError,
});
