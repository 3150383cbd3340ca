import ts from 'typescript';
import * as batis from '../../../lib';
import * as plus from '../../../lib/plus';

const PROGRAM = `
const { DataSource, InterceptorIgnore, Mapper, Select } = decorators;
class Shared {
  @DataSource('replica') inXml!: () => Promise<number>;
}
@Mapper('Reports')
class Reports extends Shared {
  @InterceptorIgnore({ tenantLine: true }) @Select('select 1') all!: () => Promise<number[]>;
  @DataSource('replica') own = () => this.all();
}
class Billing {
  @DataSource('replica') total = async () => 1;
  @InterceptorIgnore({ tenantLine: true }) everyone = () => 2;
  @DataSource('replica') method() {}
}`;

test.each([true, false])(
  "an experimental decorator warns that it can't reach a service's field, with useDefineForClassFields %s",
  async (useDefineForClassFields) => {
    const warn = jest.spyOn(process, 'emitWarning').mockImplementation(() => {});
    try {
      const options = { target: ts.ScriptTarget.ES2022, experimentalDecorators: true, useDefineForClassFields };
      new Function('decorators', ts.transpile(PROGRAM, options))({ ...batis, ...plus });
      await Promise.resolve();
      expect(warn.mock.calls.map(([message]) => String(message).split(' under ')[0])).toEqual([
        '@DataSource has no effect on the field Billing.total',
        '@InterceptorIgnore has no effect on the field Billing.everyone',
      ]);
    } finally {
      warn.mockRestore();
    }
  },
);
