import { failure, render } from '../../support/factories';

const CLASSES: Record<string, string> = {
  Str: 'cn.hutool.core.util.StrUtil',
  Obj: 'cn.hutool.core.util.ObjectUtil',
  Lang: 'org.apache.commons.lang3.StringUtils',
  Objects: 'org.apache.commons.lang3.ObjectUtils',
  Bool: 'org.apache.commons.lang3.BooleanUtils',
  Plus: 'com.baomidou.mybatisplus.core.toolkit.StringUtils',
  Guava: 'com.google.common.base.Strings',
};

async function evaluate(call: string, a: unknown, b?: unknown) {
  const expression = call.replace(/^(\w+)\./, (_, name: string) => `@${CLASSES[name] ?? name}@`);
  return (await render(`<bind name="v" value="${expression}"/>#{v}`, { a, b })).values[0];
}

// Java 17 gave these answers through OGNL.
test.each([
  ['Str.trim(a)', '\u3000a\u3000', null, 'a'],
  ['Str.trim(a)', '\u0001x\u0000', null, '\u0001x'],
  ['Str.trimToNull(a)', '\ufeff', null, null],
  ['Str.isBlank(a)', '\u00a0', null, true],
  ['Str.hasBlank(a)', '\u00a0', null, true],
  ['Str.containsIgnoreCase(a, b)', null, null, true],
  ['Str.containsIgnoreCase(a, b)', 'ab', '', false],
  ['Obj.equals(1.0B, 1.00B)', null, null, true],
  ['Lang.trim(a)', '\u3000a\u3000', null, '\u3000a\u3000'],
  ['Lang.isBlank(a)', '\u00a0', null, false],
  ['Lang.containsIgnoreCase(a, b)', 'I', 'ı', true],
  ['Lang.capitalize(a)', 'ßa', null, 'ßa'],
  ['Lang.capitalize(a)', 'ǆa', null, 'ǅa'],
  ['Lang.isNumeric(a)', '𝟏', null, false],
  ['Bool.isTrue(a)', 1, null, true],
  ['Bool.isFalse(a)', 0, null, true],
  ['Bool.isNotFalse(a)', null, null, true],
  ['Plus.isNotBlank(a)', '\u00a0', null, true],
  ['Guava.emptyToNull(a)', '', null, null],
  ['Long.compare(a, b)', ' 7 ', '+5', 1],
  ['Short.compare(a, b)', '12', 2, 10],
  ['Integer.min(a, b)', 0, -0.5, 0],
])('%s of %j and %j is %j', async (call, a, b, expected) => expect(await evaluate(call, a, b)).toBe(expected));

test.each([
  ['Lang.split(a, b)', '101', 0, 'separator must be text'],
  ['Lang.join(a, b)', ['x'], 0, 'separator must be text'],
  ['Objects.allNotNull(a)', ['x', null], null, 'one answer for an array and another for a List'],
])('%s is refused where Java would pick another overload', async (call, a, b, cause) =>
  expect((await failure(evaluate(call, a, b))).message).toContain(cause),
);
