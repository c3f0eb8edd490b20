// RFC 6570, for variables that hold one string each.

const EXPRESSION = /\{([+#./;?&]?)([^}]*)\}/g;
const SEPARATORS: Record<string, string> = { '.': '.', '/': '/', ';': ';', '?': '&', '&': '&' };

const namesIn = (list: string): string[] =>
  list.split(',').map((name) => name.replace(/\*$|:\d+$/, '').trim());

export function variablesOf(template: string): string[] {
  const names = [...template.matchAll(EXPRESSION)].flatMap(([, , list = '']) => namesIn(list));
  return [...new Set(names)];
}

/** A variable that is empty is left out. */
export function expand(template: string, values: Map<string, string>): string {
  return template.replace(EXPRESSION, (_, operator: string, list: string) => {
    const encode = /[+#]/.test(operator) ? encodeURI : encodeURIComponent;
    const parts = namesIn(list).flatMap((name) => {
      const value = values.get(name);
      return value ? `${/[;?&]/.test(operator) ? `${name}=` : ''}${encode(value)}` : [];
    });
    return parts.length ? operator.replace('+', '') + parts.join(SEPARATORS[operator] ?? ',') : '';
  });
}
