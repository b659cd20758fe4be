import { translated } from '../../ui/language.ts';

const english = {
  gallery: 'Gallery of examples',
  intro: 'Each opens with its consoles ready. Change anything: saving makes your own copy.',
  filter: 'Filter by word or node type',
  noMatch: 'No example matches.',
  needs: (what: string): string => `Needs ${what}`,
  example: (title: string): string => `Example: ${title}`,
};

export const messages = translated(english, {
  gallery: '示例库',
  intro: '每个示例打开时都已备好控制台。可以随意修改：保存时会生成你自己的副本。',
  filter: '按关键词或节点类型筛选',
  noMatch: '没有匹配的示例。',
  needs: (what) => `需要：${what}`,
  example: (title) => `示例：${title}`,
});
