export { sort, sortBy, sortDescending, sortNumerically, sortWith, wordsAsVariables } from "./sort.js";
export { splice, spliceList } from "./splice.js";
