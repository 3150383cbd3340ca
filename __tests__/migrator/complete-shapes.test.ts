import { load } from '../support/factories';
import { folderOf, importWritten, java, migrate } from './harness';

let options: any;

beforeAll(() => {
  const classes = {
    'a.Pet': '@lombok.Data public class Pet { String name; public String getShout() { return name + "!"; } }',
    'a.Dog': '@lombok.Data public class Dog extends Pet { String breed; }',
    'a.Toy': '@lombok.Data public class Toy implements org.other.Priced { String name; }',
    'a.Pets': `@Mapper public interface Pets {
      @Select("select #{name}, #{breed}") int ofSubclass(Pet pet);
      @Select("select #{name}, #{colour}") int ofNone(Pet pet);
      @Select("select #{name}, #{price}") int ofLibrary(Toy toy);
      @Select("<script><bind name='s' value='pet.getShout'/>select #{s}</script>") int byGetter(@Param("pet") Pet pet); }`,
  };
  ({ options } = importWritten(migrate(folderOf(java(classes))).out));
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
