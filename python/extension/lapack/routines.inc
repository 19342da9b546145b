/* The routines that the decompositions call. Each has its name, the parameters of LAPACKE's _work
 * form after the layout, the number of Fortran's arguments, and those before the last, `info`. */

#define FOR_QR(name)                                                                               \
    ROUTINE(name, (int m, int n, void *a, int lda, void *tau, void *work, int lwork), 8, &m, &n,   \
            a, &lda, tau, work, &lwork)
#define FOR_Q(name)                                                                                \
    ROUTINE(name, (int m, int n, int k, void *a, int lda, void *tau, void *work, int lwork), 9,    \
            &m, &n, &k, a, &lda, tau, work, &lwork)
#define FOR_STACKED_QR(name)                                                                       \
    ROUTINE(name,                                                                                  \
            (int m, int n, int l, int nb, void *a, int lda, void *b, int ldb, void *t, int ldt,    \
             void *work),                                                                          \
            12, &m, &n, &l, &nb, a, &lda, b, &ldb, t, &ldt, work)
#define FOR_CHOLESKY(name)                                                                         \
    ROUTINE(name, (char uplo, int n, void *a, int lda), 5, &uplo, &n, a, &lda)
#define FOR_INVERSE(name)                                                                          \
    ROUTINE(name, (char uplo, char diag, int n, void *a, int lda), 6, &uplo, &diag, &n, a, &lda)

/* What the real and the complex form have in common. */
#define PIVOTED_PARAMETERS                                                                         \
    int m, int n, void *a, int lda, int *jpvt, void *tau, void *work, int lwork
#define PIVOTED_ARGUMENTS &m, &n, a, &lda, jpvt, tau, work, &lwork
#define SVD_PARAMETERS                                                                             \
    int m, int n, void *a, int lda, double *s, void *u, int ldu, void *vt, int ldvt, void *work,   \
        int lwork
#define SVD_ARGUMENTS &m, &n, a, &lda, s, u, &ldu, vt, &ldvt, work, &lwork
#define EIGEN_PARAMETERS                                                                           \
    char jobz, char range, char uplo, int n, void *a, int lda, double vl, double vu, int il,       \
        int iu, double abstol, int *m, double *w, void *z, int ldz, int *isuppz, void *work,       \
        int lwork
#define EIGEN_ARGUMENTS                                                                            \
    &jobz, &range, &uplo, &n, a, &lda, &vl, &vu, &il, &iu, &abstol, m, w, z, &ldz, isuppz, work,   \
        &lwork

FOR_QR(dgeqrf)
FOR_QR(zgeqrf)
FOR_Q(dorgqr)
FOR_Q(zungqr)
FOR_STACKED_QR(dtpqrt)
FOR_STACKED_QR(ztpqrt)
FOR_CHOLESKY(dpotrf)
FOR_CHOLESKY(zpotrf)
FOR_INVERSE(dtrtri)
FOR_INVERSE(ztrtri)
ROUTINE(dgeqp3, (PIVOTED_PARAMETERS), 9, PIVOTED_ARGUMENTS)
ROUTINE(zgeqp3, (PIVOTED_PARAMETERS, double *rwork), 10, PIVOTED_ARGUMENTS, rwork)
ROUTINE(dgesvd, (char jobu, char jobvt, SVD_PARAMETERS), 14, &jobu, &jobvt, SVD_ARGUMENTS)
ROUTINE(zgesvd, (char jobu, char jobvt, SVD_PARAMETERS, double *rwork), 15, &jobu, &jobvt,
        SVD_ARGUMENTS, rwork)
ROUTINE(dgesdd, (char jobz, SVD_PARAMETERS, int *iwork), 14, &jobz, SVD_ARGUMENTS, iwork)
ROUTINE(zgesdd, (char jobz, SVD_PARAMETERS, double *rwork, int *iwork), 15, &jobz, SVD_ARGUMENTS,
        rwork, iwork)
ROUTINE(dsyevr, (EIGEN_PARAMETERS, int *iwork, int liwork), 21, EIGEN_ARGUMENTS, iwork, &liwork)
ROUTINE(zheevr, (EIGEN_PARAMETERS, double *rwork, int lrwork, int *iwork, int liwork), 23,
        EIGEN_ARGUMENTS, rwork, &lrwork, iwork, &liwork)

#undef ROUTINE
