// Stands in for Windows' bcryptprimitives.dll, which Wine 8 lacks. Rust seeds its hash maps with this one function.
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(BYTE *bytes, SIZE_T count) { return RtlGenRandom(bytes, (ULONG)count); }
