import { expect, test } from 'vitest';
import { expand, variablesOf } from './uri-template.js';

const values = new Map(Object.entries({ id: 'a/b c', page: '2', empty: '' }));

test.each([
  ['x://h/{id}', 'x://h/a%2Fb%20c'],
  ['x://h/{+id}', 'x://h/a/b%20c'],
  ['x://h/{#id}', 'x://h/#a/b%20c'],
  ['x://h/{page,id}', 'x://h/2,a%2Fb%20c'],
  ['x://h{/page,empty,page*}{.page}', 'x://h/2/2.2'],
  ['x://h{?empty,page,id}', 'x://h?page=2&id=a%2Fb%20c'],
  ['x://h?a=1{&page}{;page}', 'x://h?a=1&page=2;page=2'],
  ['x://h{?empty,constructor}', 'x://h'],
])('expands %s', (template, uri) => {
  expect(expand(template, values)).toBe(uri);
});

test('names each variable once', () => {
  expect(variablesOf('x://{a}/{+b*}{?a,c:3}')).toEqual(['a', 'b', 'c']);
});
