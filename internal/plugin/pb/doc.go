// Package pb is the code generated from the plugin protocol.
package pb

//go:generate protoc -I ../../../framework/protocol --go_out=. --go_opt=paths=source_relative --go-grpc_out=. --go-grpc_opt=paths=source_relative plugin.proto
//go:generate protoc -I ../../../framework/protocol --python_out=../../../framework/python/pdbench_sdk --pyi_out=../../../framework/python/pdbench_sdk plugin.proto
