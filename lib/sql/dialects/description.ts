import { flag, mustBe, oneOf, type Check } from '../../base/support/option-checks';
import { isArray } from '../../base/support/values';
import type { PageClause } from '../reader/semantics';
import { isBuiltIn } from './built-in';
import type { Dialect } from './dialect';

/** One of `dialects`. A driver that names it gets all that batisjs knows of that database's SQL. */
export interface BuiltInDialect {
  readonly name: string;
  readonly productName: string;
}

/** What a driver says of its database's SQL. The `${}` guard relies on the quotes and comments being complete. */
export interface DialectDescription {
  /** As OpenTelemetry's `db.system.name`, such as `oracle.db`. */
  readonly name: string;
  /** As JDBC's `getDatabaseProductName` gives it, such as `Oracle`. `<databaseIdProvider>` goes by it. */
  readonly productName: string;
  /** What quotes a name besides `"`: a backtick, or a bracket, within which `]]` stands for `]`. */
  readonly nameQuotes: readonly ('`' | '[')[];
  /** Its strings besides `'it''s'`: `'it\'s'`, `E'it\'s'`, `$$it's$$` and `q'[it's]'`. */
  readonly strings: readonly ('backslashEscapes' | 'escapeStrings' | 'dollarQuotes' | 'qQuotes')[];
  /** Whether block comments nest, `#` starts a comment, and a lone carriage return ends one. */
  readonly comments: readonly ('nested' | 'hash' | 'endAtReturn')[];
  /** How an unquoted alias comes back. */
  readonly aliasCase: 'kept' | 'lower' | 'upper';
  readonly paging: PageClause;
  /** CREATE, ALTER, DROP, TRUNCATE and their like commit the transaction around them. */
  readonly ddlCommits: boolean;
  /** The most placeholders in one statement, or Infinity. */
  readonly maxParameters: number;
}

const someOf = (...choices: readonly string[]): Check =>
  mustBe(
    `an array with any of ${choices.join(', ')}`,
    (value) => isArray(value) && value.every((item) => choices.includes(item as string)),
  );

export const DESCRIPTION_CHECKS: Record<keyof DialectDescription, Check> = {
  name: mustBe(
    'a name other than a built-in one. For those, give one of `dialects` as it is',
    (value) => typeof value === 'string' && value !== '' && !isBuiltIn(value),
  ),
  productName: mustBe('a name', (value) => typeof value === 'string' && value !== ''),
  nameQuotes: someOf('`', '['),
  strings: someOf('backslashEscapes', 'escapeStrings', 'dollarQuotes', 'qQuotes'),
  comments: someOf('nested', 'hash', 'endAtReturn'),
  aliasCase: oneOf('kept', 'lower', 'upper'),
  paging: oneOf('limit', 'offsetFetch', 'orderedOffsetFetch', 'none'),
  ddlCommits: flag,
  maxParameters: mustBe('a number, 1 or more', (value) => typeof value === 'number' && value >= 1),
};

const DDL = 'create alter drop truncate rename grant revoke comment analyze audit noaudit purge flashback'.split(' ');

/** Where a description is silent, each field has the value that is right for any database, or that leads to a refusal. */
export function dialectFrom(description: DialectDescription): Dialect {
  const { name, productName, nameQuotes, strings, comments } = description;
  return {
    name,
    productName,
    syntax: {
      backslashEscapes: strings.includes('backslashEscapes'),
      doubleQuotedStrings: false,
      escapeStrings: strings.includes('escapeStrings'),
      dollarQuotes: strings.includes('dollarQuotes'),
      qQuotes: strings.includes('qQuotes'),
      backtickNames: nameQuotes.includes('`'),
      bracketNames: nameQuotes.includes('['),
      bracketEscapes: nameQuotes.includes('['),
      digitNames: false,
      hashComments: comments.includes('hash'),
      dashCommentNeedsSpace: false,
      returnEndsComment: comments.includes('endAtReturn'),
      nestedComments: comments.includes('nested'),
      executableComments: false,
      emptyLists: false,
      quotingSetting: undefined,
      grammar: {
        userVariables: false,
        atOperator: false,
        slashOperator: true,
        keywordQualifiers: false,
        stringsAsNames: 'none',
        stringAliases: true,
        cteNameCase: 'ignoresAscii',
        cteScope: 'earlier',
        routineBlocks: true,
        quotedRoutines: strings.includes('dollarQuotes'),
        distinctSynonyms: ['unique'],
        modifiers: false,
        emptySelectList: false,
        intoVariables: false,
        reservesOffset: true,
        reservesReturning: true,
        valuesFunction: false,
        inTable: false,
        straightJoin: false,
        commaJoins: false,
        crossJoinConditions: false,
        dual: false,
        tableFunctionKeywords: false,
        tableInheritance: false,
        partitionSelection: false,
        multiTableWrites: false,
        virtualTableArguments: false,
        clientCommands: 'none',
      },
      semantics: {
        isFullyRead: false,
        committingVerbs: description.ddlCommits ? DDL : [],
        endCommits: false,
        dynamicTyping: false,
        comparesTextAsNumber: false,
        typesPlaceholdersEarly: false,
        aliasesInWhere: true,
        namesStringsByValue: false,
        rowAggregates: false,
        sequences: true,
        locksThroughDerivedTables: false,
        ordersDerivedTables: false,
        repeatedDerivedColumns: 'refused',
        withInDerivedTables: false,
        limitsNestInDerivedTables: true,
        ordersAfterParentheses: false,
        withRollup: false,
        pageClause: description.paging,
        nameQuote: nameQuotes.includes('[') ? '[' : '"',
        keyAliases: [],
        upsertFailure: 'badCast',
      },
    },
    aliasCase: description.aliasCase,
    maxParameters: description.maxParameters,
    isEmbedded: false,
    failureAbortsTransaction: true,
    transactionalSettings: false,
    setConstraints: false,
    returnsDefaultKeys: false,
    parsesText: false,
    explain: undefined,
    identityQuery: undefined,
    catalog: undefined,
    plusDbType: undefined,
  };
}
