package planner

import "math"

var unknown = math.Inf(1)

// UsageError reports options that are wrong or do not go together. Its
// message names them as the fields of Options.
type UsageError struct{ Message string }

func (e *UsageError) Error() string { return e.Message }

// EstimatorError reports that the estimator failed or contradicted itself.
type EstimatorError struct{ Err error }

func (e *EstimatorError) Error() string { return e.Err.Error() }

func (e *EstimatorError) Unwrap() error { return e.Err }
