import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { tags } from '@lezer/highlight';

/** Gives tokens the classes of styles/code.css, so that both editors follow the page's theme. */
export const highlighting = syntaxHighlighting(
  HighlightStyle.define([
    { tag: tags.keyword, class: 'keyword' },
    { tag: [tags.typeName, tags.standard(tags.name), tags.variableName], class: 'name' },
    { tag: [tags.number, tags.string, tags.bool, tags.null], class: 'literal' },
    { tag: [tags.comment, tags.paren], class: 'faint' },
  ]),
);
