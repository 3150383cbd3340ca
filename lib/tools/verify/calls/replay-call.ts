import { BindingError } from '../../../base/errors';
import { isObject, type Row } from '../../../base/support/values';
import { paginate, type SqlSession } from '../../../index';
import { Evidence, LISTED, type Finding } from '../evidence';
import { isJavaObject, type JavaValue, type RecordedCall } from '../recording/format';
import type { Stage } from '../stage';
import { Playback } from '../statements/playback';
import { ArgumentMaker } from '../values/arguments';
import { Comparison, type ComparisonRules, type Mismatch } from '../values/compare';
import { FreshValues } from '../values/fresh-values';
import { withClock } from './clock';
import { judgeFailure, judgeSuccess } from './errors';
import { isHandlerType, NoMethod, type MethodFinder } from './find-method';

/** What an options module may export as `withContext`, to give a call the tenant and the user that Java's had. */
type ContextGiver = (context: Row, call: () => Promise<void>) => unknown;

/** Makes one recorded call again, and compares all that it did. */
export class CallReplay {
  readonly playback: Playback;
  readonly #evidence = new Evidence();
  readonly #fresh: FreshValues;
  readonly #handled: unknown[] = [];
  readonly #context: Row = {};
  #lacksTenant = false;
  /** The count of a page that PageHelper would have put on its list. */
  #total: number | undefined;

  constructor(
    private readonly call: RecordedCall,
    private readonly stage: Stage,
    private readonly methods: MethodFinder,
  ) {
    this.#fresh = new FreshValues(call);
    this.playback = new Playback(call, stage, this.#evidence, this.#fresh);
  }

  /** Undefined if nothing was found. */
  async run(): Promise<Finding | undefined> {
    const { call, stage, playback } = this;
    const evidence = this.#evidence;
    if (call.cut?.includes('bytes') || call.cut?.includes('unreadable'))
      evidence.skip('The line was cut in the recording.');
    const running = { playback, fresh: this.#fresh, recordedTenant: () => this.#tenant() };
    const session = call.executor === 'BATCH' ? stage.factory.openSession({ executorType: 'BATCH' }) : undefined;
    await stage.during(running, async () => {
      try {
        await withClock(this.#fresh.now, () => this.#inContext(() => this.#callAndCompare(session)));
      } catch (error) {
        if (!(error instanceof NoMethod)) this.#judgeFailure(error);
      } finally {
        if (session) await session.close();
      }
    });
    return evidence.worst;
  }

  async #inContext(work: () => Promise<void>): Promise<void> {
    const { context = {} } = this.call;
    for (const [name, value] of Object.entries(context))
      this.#context[name] = new ArgumentMaker([value], this.stage, this.#evidence).make(value);
    const withContext = this.stage.exports.withContext as ContextGiver | undefined;
    if (!withContext) return await work();
    let working: Promise<void> | undefined;
    await withContext(this.#context, () => (working = work()));
    if (!working) throw new BindingError('withContext must call the function that it is given.');
    await working;
  }

  #tenant(): unknown {
    const name = Object.keys(this.#context).find((each) => /^tenant(_?id)?$/i.test(each));
    this.#lacksTenant ||= name === undefined;
    return name === undefined ? undefined : this.#context[name];
  }

  async #callAndCompare(batch: SqlSession | undefined): Promise<void> {
    const { call, stage, playback } = this;
    const evidence = this.#evidence;
    const method = this.methods.find(call, batch ?? stage.factory.session, evidence);
    const maker = new ArgumentMaker(call.arguments, stage, evidence);
    const handler = (object: unknown): void => void this.#handled.push(object);
    const args = call.arguments.map((value, at) => (this.#isHandler(value, at) ? handler : maker.make(value)));
    const result = await this.#paged(async () => await this.#drained(await method(...args)));

    const compareArguments = (): Promise<void> =>
      this.#compare('argument', call.argumentsAfter ?? call.arguments, args);
    if (batch) {
      // Java's arguments were recorded while their writes still waited.
      if (!call.error) await compareArguments();
      await batch.flushStatements();
    }
    if (playback.isStopped) return;
    if (call.error) return judgeSuccess(call.error, 'no error', evidence);
    evidence.statement = playback.firstStatement;
    if (call.returns !== 'void') await this.#compare('result', [call.result!], [result]);
    this.#compareTotal();
    if (call.handled) await this.#compareHandled(call.handled);
    if (!batch) await compareArguments();
    if (!playback.isStopped) playback.finish();
  }

  #isHandler(value: JavaValue, at: number): boolean {
    if (!isJavaObject(value)) return false;
    const { parameters, session, arguments: all } = this.call;
    return session === undefined
      ? isHandlerType(parameters?.[at]?.type ?? '')
      : session === 'select' && at === all.length - 1;
  }

  /** A cursor sends its statement when it is first read. */
  async #drained(result: unknown): Promise<unknown> {
    if (!isObject(result) || !(Symbol.asyncIterator in result)) return result;
    this.#evidence.skip("A cursor's rows are read after its call, so they are not recorded.");
    for await (const object of result as unknown as AsyncIterable<unknown>) void object;
    return result;
  }

  async #paged(work: () => Promise<unknown>): Promise<unknown> {
    const { page } = this.call;
    if (!page) return await work();
    let done: { result: unknown } | undefined;
    // `PageHelper.orderBy` holds a page of no size.
    const request = {
      ...page,
      orderBy: page.orderBy ?? undefined,
      ...(page.pageNum === 0 && page.pageSize === 0 && { pageSizeZero: true }),
    };
    try {
      this.#total = (await paginate(request, async () => ((done = { result: await work() }), []))).total;
    } catch (error) {
      // The page was for a later select, or the project has no paging, which its SQL then shows.
      if (!done) throw error;
    }
    return done!.result;
  }

  async #compareHandled(items: readonly JavaValue[]): Promise<void> {
    // Under resultOrdered, Java hands an object over once it has read the next one's first row.
    const isOrdered = this.stage.statement(this.playback.firstStatement ?? '')?.resultOrdered;
    if (isOrdered && items.length > 0 && this.#handled.length === items.length + 1) {
      this.#evidence.skip("Java's result handler may have stopped before the last object.");
      this.#handled.pop();
    }
    await this.#compare('handled', [{ type: 'List', items }], [this.#handled]);
  }

  #compareTotal(): void {
    const { result } = this.call;
    const total = isJavaObject(result) && result.items ? result.fields?.total : undefined;
    if (!isJavaObject(total) || this.#total === undefined || this.#total < 0 || Number(total.value) === this.#total)
      return;
    this.#evidence.differ({ kind: 'result', path: 'result.total', java: total.value!, node: String(this.#total) });
  }

  #rules(): ComparisonRules {
    const { stage, playback } = this;
    return {
      zone: stage.zone,
      syntax: stage.syntax,
      exports: stage.exports,
      shapeOf: (name) => stage.shapeOf(name),
      fresh: this.#fresh,
      longsAreText: stage.project.configuration.settings.bigIntegers === 'string',
      hasNarrowedFlags: playback.rows.hasNarrowedFlags,
    };
  }

  async #compare(
    part: 'result' | 'handled' | 'argument',
    java: readonly JavaValue[],
    node: readonly unknown[],
  ): Promise<void> {
    const evidence = this.#evidence;
    const isArguments = part === 'argument';
    const comparison = new Comparison(java, this.#rules(), isArguments);
    let mismatch: Mismatch | undefined;
    for (let at = 0; at < java.length && !mismatch; at++)
      if (typeof node[at] !== 'function')
        mismatch = comparison.at(isArguments ? `arguments[${at}]` : part, java[at]!, node[at]);
    if (comparison.unloaded.length > 0 && !mismatch) {
      for (const [holder, property] of comparison.unloaded) await Reflect.get(holder, property);
      evidence.statement = this.playback.firstStatement;
      return await this.#compare(part, java, node);
    }
    const report = ({ row, ...values }: Mismatch): void =>
      evidence.differ({ kind: isArguments ? 'argument' : 'result', ...values }, row);
    if (comparison.gap !== undefined) evidence.skip(comparison.gap);
    if (comparison.listed) report(comparison.listed);
    const isWithheld = isArguments && this.playback.withholdsKeys && /^(null|nothing)$/.test(mismatch?.node ?? '');
    if (mismatch) report(isWithheld ? { ...mismatch, row: LISTED.keys } : mismatch);
  }

  #judgeFailure(error: unknown): void {
    const { call, playback } = this;
    const evidence = this.#evidence;
    if (playback.hasOutlivedJava) return judgeSuccess(call.error!, 'sends a statement', evidence);
    if (playback.isStopped) return;
    if (this.#lacksTenant && !call.error)
      return evidence.skip('The call needs a tenant, and the recorded context has no "tenant".');
    judgeFailure(call, error, evidence);
  }
}
