import fc from 'fast-check';
import { UnsafeSubstitutionError } from '../../lib';
import { describeOnAll } from '../support/databases';
import { connect, load, mapper, render } from '../support/factories';

test.each(['1; drop table t', '1 -- x', '1 /* x */', "1 or a = 'x"])(
  'outside a literal, %s is refused and not shown',
  async (x) => {
    const rendering = render('where a = ${x} and b = 2', { x });
    await expect(rendering).rejects.toThrow(UnsafeSubstitutionError);
    await expect(rendering).rejects.not.toThrow(x);
  },
);

test('inside a literal a value is escaped, with one warning for the statement', async () => {
  const { factory, warnings } = await load({ mappers: [mapper('<update id="s">like \'%${x}%\'</update>')] });
  expect(["it's", "o'clock", '#{x}'].map((x) => factory.render('s', { x }).sql)).toEqual([
    "like '%it''s%'",
    "like '%o''clock%'",
    "like '%#{x}%'",
  ]);
  expect(warnings).toHaveLength(1);
});

test('strict takes names, numbers, sort lists and what is allowed; raw takes anything', async () => {
  const strict = {
    settings: { textSubstitution: 'strict' },
    allowedSubstitutions: { 't.s': [/count\(\w+\)/] },
  } as const;
  for (const x of ['t.name desc, id', '-1.5', 'count(id)']) expect((await render('${x}', { x }, strict)).sql).toBe(x);
  await expect(render('${x}', { x: '1 or 1=1' }, strict)).rejects.toThrow(UnsafeSubstitutionError);
  expect((await render('${x}', { x: "a; -- '" }, { settings: { textSubstitution: 'raw' } })).sql).toBe("a; -- '");
});

describeOnAll('a value pasted into a literal', (database) => {
  const literals = database.pick({
    sqlite: ["'<${x}>'"],
    mysql: ["'<${x}>'", '"<${x}>"'],
    postgresql: ["'<${x}>'", "E'<${x}>'", '$$<${x}>$$', '$q$<${x}>$q$'],
  });
  const text = fc.array(
    fc.constantFrom("'", '"', '\\', '$$', '$q$', '$', '?', '#{x}', '${x}', '--', '/*', ';', '\n', 'a', 'é', '{', '}'),
    { maxLength: 6 },
  );

  test.each(literals)('comes back from %s as it was, or is refused', async (literal) => {
    const { session } = await connect(
      database,
      `<select id="s" resultType="string"><![CDATA[select ${literal} from (select 1) t where 1 = #{one}]]></select>`,
      { logger: undefined },
    );
    const property = fc.asyncProperty(text, async (pieces) => {
      const x = pieces.join('');
      const result = await session.selectOne('s', { x, one: 1 }).catch((error) => error);
      if (literal.startsWith('$') && x.includes(literal.split('<')[0]!))
        expect(result).toBeInstanceOf(UnsafeSubstitutionError);
      else expect(result).toBe(`<${x}>`);
    });
    await fc.assert(property, { seed: 3, numRuns: 200 });
  });
});
