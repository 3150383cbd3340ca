import { builtInCodec } from '../../../mapping/types/codecs';
import type { MoreCodecs } from '../../../mapping/types/handler-registry';
import { enumCodeCodec } from './enum-codes';
import { jsonCodec } from './json';

const HANDLER = /^(?:com\.baomidou\.mybatisplus\.(?:core|extension)\.handlers\.)?(\w+)TypeHandler$/;

/** MyBatis-Plus's own type handlers. An enum with `values` needs none to be named. */
export const plusCodecs: MoreCodecs = (handler, type, types) => {
  const coded = type?.kind === 'enum' && type.values ? enumCodeCodec(type, type.values) : undefined;
  if (handler === undefined) return coded;
  const name = HANDLER.exec(handler)?.[1] ?? '';
  if (/^(Mybatis|Composite)?Enum$/.test(name)) return coded ?? builtInCodec('EnumTypeHandler', type);
  return /^(Jackson|Gson|Fastjson2?)$/.test(name) ? jsonCodec(type, types, name !== 'Gson') : undefined;
};
