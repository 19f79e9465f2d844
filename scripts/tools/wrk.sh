debian wrk
