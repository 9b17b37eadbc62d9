export { countOf, didYouMean, listOf } from '../../runtime/parse/wording.js';
