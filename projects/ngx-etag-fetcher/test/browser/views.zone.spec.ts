import { describeViews } from '../support/describe-views';

describeViews('zone.js');
