import { defineMessages } from '../catalog.ts';

/** Reading numbers and times as people write them. */
export const messages = defineMessages('notation', {
  ambiguousNumber: [
    '{value} is {point} with a decimal point, and {comma} with a decimal comma. Set "decimal" on this node to "point" or "comma".',
    '{value} 以点为小数点时是 {point}，以逗号为小数点时是 {comma}。请把此节点的 "decimal" 设为 "point" 或 "comma"。',
  ],
  ambiguousDate: [
    '{value} is {dmy} with the day first, and {mdy} with the month first. Set "dateOrder" on this node to "dmy" or "mdy".',
    '{value} 按日在前是 {dmy}，按月在前是 {mdy}。请把此节点的 "dateOrder" 设为 "dmy" 或 "mdy"。',
  ],
  mixedMarks: [
    '{withComma} was read with a decimal comma, and {guessed} with a decimal point. If that point sets off thousands, set "decimal" to "comma".',
    '{withComma} 按逗号为小数点读取，而 {guessed} 按点为小数点读取。如果这个点是千位分隔符，请把 "decimal" 设为 "comma"。',
  ],
  yearGuessed: [
    '{value} names no year, so it was taken for {day}, the latest such day up to the time of its batch.',
    '{value} 没有年份，因此按 {day} 处理，即不晚于所在批次时间的最近一个这样的日期。',
  ],
});
