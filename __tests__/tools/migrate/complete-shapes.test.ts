import { load } from '../../support/factories';
import { folderOf, importWritten, java, migrate } from './harness';

let options: any;

beforeAll(() => {
  const classes = {
    'a.Pet': '@lombok.Data public class Pet { String name; public String getShout() { return name + "!"; } }',
    'a.Dog': '@lombok.Data public class Dog extends Pet { String breed; }',
    'a.Toy': '@lombok.Data public class Toy implements org.other.Priced { String name; }',
    'a.Tags': `import org.other.Tag; @org.apache.ibatis.type.MappedTypes(Tag.class)
      public class Tags extends org.apache.ibatis.type.BaseTypeHandler<Tag> {}`,
    'a.Pets': `@Mapper public interface Pets {
      @Select("select #{name}, #{breed}") int ofSubclass(Pet pet);
      @Select("select #{name}, #{colour}") int ofNone(Pet pet);
      @Select("select #{name}, #{price}") int ofLibrary(Toy toy);
      @Select("<script>select <if test='tag != null'>#{tag}</if></script>") int byTag(org.other.Tag tag);
      @Select("<script><bind name='s' value='pet.getShout'/>select #{s}</script>") int byGetter(@Param("pet") Pet pet); }`,
  };
  const settings = { 'src/main/resources/application.properties': 'mybatis.type-handlers-package=a' };
  ({ options } = importWritten(migrate(folderOf({ ...java(classes), ...settings })).out));
});

test('a class whose source is all there is complete, with the names of its subclasses', () => {
  expect(options.types['a.Pet']).toMatchObject({ complete: true, subclassProperties: ['breed'] });
  expect(options.types['a.Toy'].complete).toBeUndefined();
});

test('its statements read what Java could, and refuse the rest', async () => {
  const { factory } = await load(options);
  const pet = { name: 'Rex' };
  const values = (id: string, parameter: object) => factory.render(`a.Pets.${id}`, parameter).values;
  expect([values('ofSubclass', pet), values('ofLibrary', pet), values('byGetter', { pet })]).toEqual([
    ['Rex', null],
    ['Rex', null],
    ['Rex!'],
  ]);
  expect(() => values('ofNone', pet)).toThrow('a.Pet has no property "colour"');
});

test("a lone argument of a library's class is one value, where a type handler takes that class", async () => {
  const { factory } = await load(options);
  expect(factory.render('a.Pets.byTag', { number: 4 })).toMatchObject({ values: [{ number: 4 }] });
});
