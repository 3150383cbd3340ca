import { BatisError, createSqlSessionFactory, Mapper, paginate, paging, type SqlSessionFactory } from '../../lib';
import { BaseMapper, Service } from '../../lib/plus';
import { describeOnAll, type DatabaseName, type TestDatabase } from '../support/databases';
import { collect, mapper } from '../support/factories';
import { FAILING_PROCEDURE, FailingSteps, FAULTS } from '../support/failing-steps';

// Each kind of call runs again and again, with each of its steps failing in turn. The caller is the worst one: it
// catches every error and goes on. What is stored must be what it was told, and each key must be its own row's.

interface Entry {
  id?: number;
  name: string;
  run: number;
}

type Fate = 'stored' | 'absent' | 'unknown';

@Mapper('t.Entries')
class Entries extends BaseMapper<Entry>('t.Entry') {}

const ADD = 'insert into entry (run, name) values';
const KEYS = 'useGeneratedKeys="true" keyProperty="id"';
const EACH = '<foreach collection="list" item="e" separator=';
const STATEMENTS = `
  <select id="warm" resultType="int">select 1</select>
  <select id="numbers" resultType="int" fetchSize="2">select n from digit where n > #{least} order by n</select>
  <resultMap id="family" type="map"><id property="n" column="n"/>
    <collection property="higher" column="n" javaType="list" select="numbers"/></resultMap>
  <select id="families" resultMap="family">select n from digit order by n</select>
  <insert id="add">${ADD} (#{run}, #{name})</insert>
  <insert id="keyed" ${KEYS}>${ADD} (#{run}, #{name})</insert>
  <insert id="many" ${KEYS}>${ADD} ${EACH}",">(#{e.run}, #{e.name})</foreach></insert>
  <insert id="selected" ${KEYS}>insert into entry (id, run, name)
    ${EACH}"union all">select #{e.own}, #{e.run}, #{e.name}</foreach></insert>
  <insert id="script">${EACH}";">${ADD} (#{e.run}, #{e.name})</foreach></insert>
  <insert id="keyBefore">
    <selectKey keyProperty="id" order="BEFORE" resultType="int">select -10 * #{run} - length(#{name})</selectKey>
    insert into entry (id, run, name) values (#{id}, #{run}, #{name})</insert>
  <insert id="keyAfter">${ADD} (#{run}, #{name})
    <selectKey keyProperty="id" resultType="int">select id from entry where run = #{run} and name = #{name}</selectKey></insert>
  <select id="returning" resultType="map" affectData="true">${ADD} (#{run}, #{name}) returning *</select>
  <update id="procedure" statementType="CALLABLE">{call add_entry(#{run}, #{name}, #{made,mode=INOUT,jdbcType=INTEGER})}</update>
  <update id="leavesOpen" statementType="CALLABLE">{call leave_open(#{run}, #{name})}</update>`;
const CACHED = '<cache/><select id="cached" resultType="int">select n from digit order by n</select>';

/** One run of a kind of call: what it wrote, and what it was told. */
class Caller {
  readonly fates = new Map<Entry, Fate>();
  /** Rows that may be stored or not, but only together. */
  readonly doubts: Entry[][] = [];
  /** Those that are to have a key, unless a warning says otherwise. */
  readonly keyed = new Set<Entry>();
  readonly errors: unknown[] = [];
  readonly #transactions: Entry[][] = [];

  constructor(
    readonly factory: SqlSessionFactory,
    readonly run: number,
    private readonly steps: FailingSteps,
  ) {}

  get session() {
    return this.factory.session;
  }

  async write(count: number, work: (entries: Entry[]) => Promise<unknown>, givesKeys = false) {
    const entries = Array.from({ length: count }, (_, at) => ({ run: this.run, name: `e${this.fates.size + at}` }));
    for (const entry of entries) this.fates.set(entry, 'stored');
    if (givesKeys) for (const entry of entries) this.keyed.add(entry);
    this.#transactions.at(-1)?.push(...entries);
    await this.#hear(work(entries), entries);
  }

  insert(id: string, count?: number) {
    const givesKeys = /key|many|selected/.test(id);
    return this.write(count ?? 1, (entries) => this.session.insert(id, count ? entries : entries[0]), givesKeys);
  }

  async read(work: Promise<unknown>, expected: unknown) {
    const [outcome] = await Promise.allSettled([work]);
    if (outcome.status === 'fulfilled') expect(outcome.value).toEqual(expected);
    else this.errors.push(outcome.reason);
  }

  async transaction(work: () => Promise<unknown>, options: object = {}) {
    const entries: Entry[] = [];
    this.#transactions.push(entries);
    await this.#hear(this.factory.transaction(work, options), entries);
    this.#transactions.pop();
    if (!Object.values(options).includes('REQUIRES_NEW')) this.#transactions.at(-1)?.push(...entries);
  }

  batch(id: string, count: number) {
    const insertAll = async () => {
      for (let at = 0; at < count; at++) await this.insert(id);
    };
    return this.transaction(insertAll, { executorType: 'BATCH' });
  }

  /** Runs `work` in a transaction, with a write before it and one after it. Only the steps of `work` are counted. */
  amid(work: () => Promise<unknown>, options?: object) {
    this.steps.isPaused = true;
    return this.transaction(async () => {
      await this.insert('add');
      this.steps.isPaused = false;
      await work();
      this.steps.isPaused = true;
      await this.insert('add');
    }, options);
  }

  async #hear(work: Promise<unknown>, entries: Entry[]) {
    const [outcome] = await Promise.allSettled([work]);
    if (outcome.status === 'fulfilled') return;
    this.errors.push(outcome.reason);
    // A later call's error quotes the first line of an earlier one's.
    const message = String(outcome.reason.message).replace(/It was: .*/, '');
    if (/its writes are stored/.test(message)) return;
    const written = entries.filter((entry) => this.fates.get(entry) === 'stored');
    const isUnknown = /may (?:or may not )?be stored/.test(message);
    for (const entry of written) this.fates.set(entry, isUnknown ? 'unknown' : 'absent');
    if (isUnknown) this.doubts.push(written);
  }
}

const FAMILIES = [
  { n: 1, higher: [2, 3] },
  { n: 2, higher: [3] },
  { n: 3, higher: [] },
];

const callProcedure = (c: Caller) =>
  c.write(1, async ([entry]) => {
    const parameter = { ...entry, made: 0 };
    await c.session.update('procedure', parameter);
    expect(parameter.made).toBe(1);
  });

interface Kind {
  call(caller: Caller): Promise<unknown>;
  on?: DatabaseName[];
  /** Parameters for a MySQL URL. */
  search?: string;
  /** No connection is opened first. */
  isCold?: boolean;
}

const KINDS: Record<string, Kind> = {
  'the first call on a new connection': { call: (c) => c.insert('add'), isCold: true },
  'a select': { call: (c) => c.read(c.session.selectList('numbers', { least: 1 }), [2, 3]) },
  'a write with a key': { call: (c) => c.insert('keyed') },
  'a write of many rows with keys': { call: (c) => c.insert('many', 3) },
  'an insert from a select with keys': { call: (c) => c.insert('selected', 2), on: ['mysql'] },
  'a selectKey before': { call: (c) => c.insert('keyBefore') },
  'a selectKey after': { call: (c) => c.insert('keyAfter') },
  'a select that writes': {
    call: (c) => c.write(1, ([entry]) => c.session.selectOne('returning', entry)),
    on: ['postgresql', 'sqlite'],
  },
  'a transaction': {
    call: (c) => c.transaction(() => c.insert('add').then(() => c.insert('add')), { isolation: 'SERIALIZABLE' }),
  },
  'several statements': { call: (c) => c.insert('script', 2) },
  'several statements in a transaction': { call: (c) => c.amid(() => c.insert('script', 2)) },
  'keys in a transaction': { call: (c) => c.amid(() => c.insert('many', 2), { isolation: 'SERIALIZABLE' }) },
  'prepared statements in a transaction': {
    call: (c) => c.amid(() => c.insert('keyed')),
    on: ['mysql'],
    search: '&useServerPrepStmts=true',
  },
  'a batch': { call: (c) => c.batch('keyed', 3) },
  'a joined batch in a transaction': { call: (c) => c.amid(() => c.batch('keyed', 16)), on: ['mysql'] },
  saveBatch: {
    call: (c) => c.write(3, (entries) => new Service(c.factory.getMapper(Entries)).saveBatch(entries), true),
  },
  'a NESTED function that fails, and one that does not': {
    call: (c) =>
      c.amid(async () => {
        const failing = () => c.insert('add').then(() => Promise.reject(new RangeError('Undo it.')));
        await c.transaction(failing, { propagation: 'NESTED' });
        await c.transaction(() => c.insert('add'), { propagation: 'NESTED' });
      }),
  },
  REQUIRES_NEW: {
    call: (c) =>
      c.transaction(async () => {
        await c.read(c.session.selectOne('warm'), 1);
        await c.transaction(() => c.insert('add'), { propagation: 'REQUIRES_NEW' });
        await c.insert('add');
      }),
  },
  'nested selects in a transaction': { call: (c) => c.amid(() => c.read(c.session.selectList('families'), FAMILIES)) },
  'a cursor in a transaction': {
    call: (c) => c.amid(() => c.read(collect(c.session.selectCursor('numbers', { least: 0 })), [1, 2, 3])),
  },
  'a cached select': {
    async call(c) {
      await c.amid(() => c.read(c.session.selectList('cached'), [1, 2, 3]));
      await c.read(c.session.selectList('cached'), [1, 2, 3]);
    },
  },
  'a page in a transaction': {
    call(c) {
      const page = () => paginate({ pageNum: 2, pageSize: 2 }, () => c.session.selectList('numbers', { least: 0 }));
      return c.amid(() => c.read(page(), expect.objectContaining({ list: [3], total: 3 })));
    },
  },
  'a procedure': { call: callProcedure, on: ['mysql', 'postgresql'] },
  'a procedure in a transaction': { call: (c) => c.amid(() => callProcedure(c)), on: ['mysql', 'postgresql'] },
  'a procedure that leaves a transaction open': { call: (c) => c.insert('leavesOpen'), on: ['mysql'] },
};

function schemaOf(database: TestDatabase) {
  const tables = (more = '') => [
    `create table entry (id ${database.serial}, run int, name varchar(9)${more})`,
    'create index by_run on entry (run)',
    'create table digit (n int primary key)',
    'insert into digit values (1), (2), (3)',
  ];
  return database.pick({
    sqlite: ['pragma journal_mode = wal', ...tables()],
    mysql: [
      ...tables(),
      FAILING_PROCEDURE,
      `create procedure add_entry(a int, b text, inout made int) begin ${ADD} (a, b); set made = 1; end`,
      `create procedure leave_open(a int, b text) begin start transaction; ${ADD} (a, b); end`,
    ],
    postgresql: [
      // The driver has to ask the server about this type.
      "create type mood as enum ('calm')",
      ...tables(", mood mood default 'calm'"),
      `create procedure add_entry(a int, b text, inout made int) language plpgsql as $$ begin ${ADD} (a, b); made = 1; end $$`,
    ],
  });
}

describeOnAll('when any one step fails, what is stored is what was reported', (database) => {
  let runs = 0;
  beforeAll(() => database.run(...schemaOf(database)));

  async function runOnce(kind: Kind, steps: FailingSteps, step: number) {
    const warnings: string[] = [];
    const search = database.pick({
      sqlite: '?synchronous=off',
      mysql: `?allowMultiQueries=true${kind.search ?? ''}`,
      postgresql: '?options=-c%20synchronous_commit%3Doff',
    });
    const factory = await createSqlSessionFactory({
      dataSource: steps.url + search,
      mappers: [mapper(STATEMENTS), mapper(CACHED, 'c'), ...(kind === KINDS.saveBatch ? [Entries] : [])],
      types: {
        't.Entry': {
          properties: { id: 'Integer', run: 'Integer', name: 'String' },
          table: { name: 'entry', id: { property: 'id', type: 'AUTO' } },
        },
      },
      plugins: [paging()],
      onWarning: (warning) => warnings.push(warning),
    });
    const caller = new Caller(factory, ++runs, steps);
    try {
      steps.disarm();
      if (!kind.isCold) await factory.session.selectOne('warm');
      steps.failAt(step);
      await kind.call(caller);
      steps.disarm();
      // It would commit whatever the failure had left open on the connection.
      const { length } = caller.errors;
      await caller.transaction(() => caller.insert('add'));
      if (!steps.fault.startsWith('cut')) expect(caller.errors.slice(length)).toEqual([]);
    } finally {
      await factory.close();
    }
    return { caller, warnings, failed: steps.failed, place: `${steps.fault} at step ${step}, ${steps.failed}` };
  }

  function faultsOf({ caller, warnings, failed }: Awaited<ReturnType<typeof runOnce>>, rows: Entry[]) {
    const stored = new Map(rows.filter(({ run }) => run === caller.run).map(({ name, id }) => [name, id]));
    const errors = caller.errors.filter((error) => !(error instanceof RangeError));
    const faults = errors.filter((error) => !failed || !(error instanceof BatisError)).map((error) => `threw ${error}`);
    if (stored.size !== rows.filter(({ run }) => run === caller.run).length) faults.push('a row is stored twice');
    for (const [entry, fate] of caller.fates) {
      const { name, id } = entry;
      if (fate !== 'unknown' && stored.has(name) !== (fate === 'stored')) faults.push(`${name} should be ${fate}`);
      else if (id != null && id !== stored.get(name) && (fate !== 'unknown' || stored.has(name)))
        faults.push(`${name} has the key ${id}, and its row has ${stored.get(name)}`);
      else if (id == null && fate === 'stored' && caller.keyed.has(entry) && (!failed || warnings.length === 0))
        faults.push(`${name} has no key`);
    }
    for (const doubt of caller.doubts)
      if (new Set(doubt.map(({ name }) => stored.has(name))).size > 1) faults.push('a part is stored');
    return faults.length > 0 ? [...faults, ...errors.map(String), ...warnings].map((text) => text.slice(0, 200)) : [];
  }

  const kinds = Object.entries(KINDS).filter(([, { on }]) => on?.includes(database.name) ?? true);
  test.each(kinds)('%s', async (_, kind) => {
    const firstRun = runs;
    const results: Awaited<ReturnType<typeof runOnce>>[] = [];
    /** The first fault's last run finds how many there are. */
    let stepCount = Infinity;
    for (const fault of FAULTS[database.name]) {
      const steps = await FailingSteps.start(database, fault);
      try {
        let step = 0;
        do results.push(await runOnce(kind, steps, step++));
        while (steps.failed !== undefined && step < stepCount);
        if (stepCount === Infinity) stepCount = step - 1;
        expect(stepCount).toBeGreaterThan(0);
      } finally {
        await steps.close();
      }
    }
    const rows = await database.run(`select id, run, name from entry where run > ${firstRun}`);
    const faults = results.map((result) => [result.place, ...faultsOf(result, rows)]);
    expect(faults.filter(({ length }) => length > 1)).toEqual([]);
  });
});
