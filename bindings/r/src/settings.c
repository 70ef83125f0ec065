/* Named texts as the library's settings and options. R frees the handles, even after an error. */
#include "glue.h"

static const char *text_at(SEXP texts, size_t k) { return Rf_translateCharUTF8(STRING_ELT(texts, k)); }

static void free_settings(SEXP owner) { zz_settings_free(R_ExternalPtrAddr(owner)); }

static void free_options(SEXP owner) { zz_options_free(R_ExternalPtrAddr(owner)); }

#define HANDLE_OF(type, finalizer)                                                           \
    SEXP owner = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));                   \
    SEXP names = PROTECT(Rf_getAttrib(texts, R_NamesSymbol));                                \
    type *handle;                                                                            \
    R_RegisterCFinalizerEx(owner, finalizer, TRUE);                                          \
    check(type##_new(&handle));                                                              \
    R_SetExternalPtrAddr(owner, handle);                                                     \
    for (size_t k = 0; k < count_of(texts); k++)                                             \
        check(type##_set(handle, text_at(names, k), text_at(texts, k)));                     \
    UNPROTECT(2);                                                                            \
    return owner

SEXP settings_of(SEXP texts) { HANDLE_OF(zz_settings, free_settings); }

SEXP options_of(SEXP texts) { HANDLE_OF(zz_options, free_options); }

static void free_bytes(SEXP owner) { zz_bytes_free(R_ExternalPtrAddr(owner)); }

SEXP r_describe(SEXP user) {
    SEXP owner = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
    uint8_t *bytes;
    size_t size;
    R_RegisterCFinalizerEx(owner, free_bytes, TRUE);
    check(zz_settings_describe(Rf_isNull(user) ? NULL : text_at(user, 0), &bytes, &size));
    R_SetExternalPtrAddr(owner, bytes);
    SEXP text = Rf_ScalarString(Rf_mkCharLenCE((const char *)bytes, (int)size, CE_UTF8));
    UNPROTECT(1);
    return text;
}
