import ts from 'typescript';
import { OutsideSubset } from '../syntax.ts';
import type { LoweringContext } from './site.ts';
import type { JsValue } from './values.ts';

/** The items of an array literal, or the arguments of a call. */
export function lowerArray(elements: readonly ts.Expression[], site: LoweringContext): JsValue[] {
  return elements.flatMap((element) => {
    if (!ts.isSpreadElement(element)) return [site.lower(element, site)];
    const spread = site.lower(element.expression, site);
    if (spread.kind === 'array') return spread.items;
    throw new OutsideSubset('only an array can be spread here', element);
  });
}

export function propertyName(name: ts.Node): string {
  const isPlain = ts.isIdentifier(name) || ts.isStringLiteral(name) || ts.isNumericLiteral(name);
  if (isPlain && name.text !== '__proto__') return name.text;
  throw new OutsideSubset('this name of a property is not in the subset', name);
}

export function lowerObject({ properties }: ts.ObjectLiteralExpression, site: LoweringContext): JsValue {
  const entries = properties.flatMap((property): [string, JsValue][] => {
    if (ts.isPropertyAssignment(property))
      return [[propertyName(property.name), site.lower(property.initializer, site)]];
    if (ts.isShorthandPropertyAssignment(property)) return [[property.name.text, site.lower(property.name, site)]];
    const spread = ts.isSpreadAssignment(property) ? site.lower(property.expression, site) : undefined;
    if (spread?.kind === 'object') return [...spread.fields];
    throw new OutsideSubset('this property is not in the subset', property);
  });
  return { kind: 'object', fields: new Map(entries) };
}
