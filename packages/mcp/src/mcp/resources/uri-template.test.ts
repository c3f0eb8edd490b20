import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UriTemplate } from './uri-template.js';

test.each([
  ['x://{a}', 'x://a%20b', { a: 'a b' }],
  ['x://{a}', 'x://100%', { a: '100%' }],
  ['x://{a}', 'x://', undefined],
  ['x://{a}', 'x://1/2', undefined],
  ['x://{a}', 'x://1?b=2', undefined],
  ['x://{a}/end', 'x://1/end/more', undefined],
  ['x://{name}.{type}', 'x://a.b.txt', { name: 'a.b', type: 'txt' }],
  ['x://{name}{.type}', 'x://a.txt', { name: 'a', type: 'txt' }],
  ['x://{+folder}/{name}', 'x://a/b/c', { folder: 'a/b', name: 'c' }],
  ['x://{+path}{?q}', 'x://a/b?q=1', { path: 'a/b', q: '1' }],
  ['x://h{/a,b}', 'x://h/1/2', { a: '1', b: '2' }],
  ['x://h{/path*}', 'x://h/1/2', { path: '1/2' }],
  ['x://{a,b}', 'x://1,2', { a: '1', b: '2' }],
  ['x://{a}{#part}', 'x://1#top', { a: '1', part: 'top' }],
  ['x://h{?a,b}', 'x://h', {}],
  ['x://h{?a,b}', 'x://h?b=2&other=3&a=%26', { a: '&', b: '2' }],
  ['x://h{?a,b}', 'x://hh', undefined],
  ['x://h{?a}{&b}', 'x://h?b=2', { b: '2' }],
  ['x://h?a={a}{&b}', 'x://h?a=1&b=2', { a: '1', b: '2' }],
  ['x://büro/{a}', 'x://b%C3%BCro/ü', { a: 'ü' }],
  ['x://{__proto__}', 'x://1', JSON.parse('{"__proto__":"1"}')],
])('%s reads %s as %j', (template, uri, variables) => {
  expect(new UriTemplate(template).match(uri)).toEqual(variables);
});

test.each([
  ['x://{a', 'braces'],
  ['x://{}', 'not an expression'],
  ['x://{;a}', 'not an expression'],
  ['x://{a}{b}', 'text between'],
  ['x://h{/a,b,c,d,e,f,g,h,i}', 'up to 8'],
])('%s is refused', (template, reason) => {
  expect(() => new UriTemplate(template)).toThrow(reason);
});

test('whatever values fill in a template are read back', () => {
  const template = new UriTemplate('x://{a}/lines/{b}{?c}');
  const value = fc.string({ unit: 'binary', minLength: 1 });
  fc.assert(
    fc.property(value, value, value, (a, b, c) => {
      const [first, second, third] = [a, b, c].map(encodeURIComponent);
      expect(template.match(`x://${first}/lines/${second}?c=${third}`)).toEqual({ a, b, c });
    }),
    { seed: 1 },
  );
});
