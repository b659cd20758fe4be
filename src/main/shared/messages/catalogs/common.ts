import { defineMessages } from '../catalog.ts';

/** The wording that joins other messages together, and a few sentences that every feature uses. */
export const messages = defineMessages('common', {
  sentence: ['{text}.', '{text}。'],
  twoSentences: ['{first} {second}', '{first}{second}'],
  twoLines: ['{first}\n{second}', '{first}\n{second}'],
  labelled: ['{label}: {text}', '{label}：{text}'],
  tryingAgain: ['{reason} Trying again in {wait}.', '{reason}将在 {wait} 后重试。'],
  didYouMean: ['Did you mean "{word}"?', '是否想写“{word}”？'],
  chooseFrom: ['Use one of: {choices}.', '请使用以下之一：{choices}。'],
  node: ['node "{node}"', '节点“{node}”'],
  lineOfCode: ['{setting} line {line}', '{setting} 第 {line} 行'],
  nodeAndLine: ['{node}, {line}', '{node}，{line}'],
  withRecord: ['{error}\n  record: {record}', '{error}\n  记录：{record}'],
});
