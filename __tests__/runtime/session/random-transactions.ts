import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { BatisError, type Propagation, type SqlSessionFactory } from '../../../lib';

/** A step of a random program. */
export type Step =
  | { kind: 'write' | 'duplicate' | 'aborted' | 'abortedSoon' | 'read' | 'throw' | 'pause' }
  | {
      kind: 'function';
      propagation: Propagation;
      batches: boolean;
      habit: 'await' | 'catch' | 'all' | 'allSettled' | 'race' | 'forget';
      steps: Step[];
    };

const often = <T>(weight: number, value: T) => ({ weight, arbitrary: fc.constant(value) });

export const { call: programs } = fc.letrec<{ step: Step; call: Step }>((tie) => ({
  step: fc.oneof(
    { maxDepth: 3, depthSize: 'large' },
    often(10, { kind: 'write' } as const),
    often(4, { kind: 'read' } as const),
    ...(['duplicate', 'aborted', 'abortedSoon', 'throw', 'pause'] as const).map((kind) => often(1, { kind })),
    { weight: 8, arbitrary: tie('call') },
  ),
  call: fc.record({
    kind: fc.constant('function' as const),
    propagation: fc.oneof(
      often(5, 'REQUIRED' as const),
      often(5, 'NESTED' as const),
      ...(['REQUIRES_NEW', 'SUPPORTS', 'NOT_SUPPORTED', 'MANDATORY', 'NEVER'] as const).map((each) => often(1, each)),
    ),
    batches: fc.oneof(often(5, false), often(1, true)),
    habit: fc.constantFrom('await', 'catch', 'all', 'allSettled', 'race', 'forget'),
    steps: fc.array(tie('step'), { minLength: 1, maxLength: 4 }),
  }),
}));

export const ITEMS = `<cache/>
  <select id="ids" resultType="int">select id from item where id &gt; #{from} order by id</select>
  <insert id="add">insert into item (id) values (#{id})</insert>`;

class Planned extends Error {}

/** What one write or function told its caller, and the function of the same transaction that it ran in. */
interface Report {
  succeeded?: boolean;
  within: Report | undefined;
  /** The ids that were reported as stored before it began. */
  storedBefore: number[];
}

const rootOf = (report: Report): Report => (report.within ? rootOf(report.within) : report);
const isReportedStored = (report: Report | undefined): boolean =>
  !report || (report.succeeded === true && isReportedStored(report.within));

/** Runs a program. The model knows only Spring's rules of propagation, and what each promise reported. */
export class Run {
  readonly writes = new Map<number, Report>();
  readonly reads: { ids: number[]; report: Report }[] = [];
  /** Errors that neither the program nor batisjs meant to throw. */
  readonly surprises: unknown[] = [];
  readonly #started: Promise<unknown>[] = [];

  /** The table has the row 0, and its ids are above `from`. */
  constructor(
    private readonly factory: SqlSessionFactory,
    private readonly from: number,
  ) {}

  get stored() {
    return [...this.writes].filter(([, report]) => isReportedStored(report)).map(([id]) => id);
  }

  async toEnd(program: Step) {
    this.#start(program, undefined);
    // The loop also visits what is started meanwhile.
    for (const started of this.#started) await started;
  }

  /** The reads that missed a row which was stored before their transaction began, or saw another's that never was. */
  wrongReads() {
    const { stored, writes } = this;
    const isOwn = (id: number, report: Report) => rootOf(writes.get(id)!) === rootOf(report);
    return this.reads.filter(
      ({ ids, report }) =>
        rootOf(report).storedBefore.some((id) => !ids.includes(id)) ||
        ids.some((id) => !stored.includes(id) && !isOwn(id, report)),
    );
  }

  #start(step: Step, within: Report | undefined) {
    const report: Report = { within, storedBefore: this.stored };
    const outcome = this.#perform(step, report).then(
      () => void (report.succeeded = true),
      (error) => {
        if (!(error instanceof BatisError || error instanceof Planned)) this.surprises.push(error);
        throw error;
      },
    );
    this.#started.push(outcome.catch(() => undefined));
    return outcome;
  }

  async #perform(step: Step, report: Report): Promise<unknown> {
    const { session } = this.factory;
    const add = (signal?: AbortSignal) => {
      const id = this.from + this.writes.size + 1;
      this.writes.set(id, report);
      return session.insert('add', { id }, { signal });
    };
    if (step.kind === 'function') return this.#call(step, report);
    if (step.kind === 'write') return add();
    if (step.kind === 'duplicate') return session.insert('add', { id: 0 });
    if (step.kind === 'aborted') return add(AbortSignal.abort());
    if (step.kind === 'abortedSoon') return add(AbortSignal.timeout(1));
    if (step.kind === 'pause') return sleep(2);
    if (step.kind === 'throw') throw new Planned();
    return this.reads.push({ ids: await session.selectList<number>('ids', { from: this.from }), report });
  }

  #call({ propagation, batches, habit, steps }: Step & { kind: 'function' }, report: Report) {
    const suspends = propagation === 'NOT_SUPPORTED' || propagation === 'NEVER';
    if (suspends || propagation === 'REQUIRES_NEW') report.within = undefined;
    const isTransactional = !suspends && (propagation !== 'SUPPORTS' || report.within !== undefined);
    const start = (step: Step) => this.#start(step, isTransactional ? report : undefined);
    const work = async () => {
      if (habit === 'await') for (const step of steps) await start(step);
      else if (habit === 'catch') for (const step of steps) await start(step).catch(() => undefined);
      else if (habit === 'forget') steps.forEach(start);
      else await (Promise[habit] as (all: unknown[]) => Promise<unknown>).call(Promise, steps.map(start));
    };
    const executorType = batches && isTransactional ? 'BATCH' : undefined;
    return this.factory.transaction(work, { propagation, executorType });
  }
}
