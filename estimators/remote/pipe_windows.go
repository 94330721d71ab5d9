package remote

import "os"

// writeNow writes nothing: any write to a pipe may wait here.
func writeNow(*os.File, []byte) (written int) { return 0 }
